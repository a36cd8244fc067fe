/* How much memory Linux would still give this process. */
#include <fcntl.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

#include "base/memory.h"

enum { TEXT_BYTES = 2048 };

/* "" if it cannot be read. */
static void read_small_file(const char *path, char text[TEXT_BYTES]) {
    int file = open(path, O_RDONLY | O_CLOEXEC);
    ssize_t size = file < 0 ? 0 : read(file, text, TEXT_BYTES - 1);
    if (file >= 0) {
        (void)close(file);
    }
    text[size > 0 ? size : 0] = '\0';
}

/* The number after `key` in a small system file, or SIZE_MAX. */
static size_t system_figure(const char *path, const char *key) {
    char text[TEXT_BYTES];
    read_small_file(path, text);
    const char *found = strstr(text, key);
    if (!found) {
        return SIZE_MAX;
    }
    char *end;
    size_t figure = strtoull(found + strlen(key), &end, 10);
    return end == found + strlen(key) ? SIZE_MAX : figure;
}

static size_t within(size_t available, size_t limit, size_t used) {
    size_t left = limit > used ? limit - used : 0;
    return left < available ? left : available;
}

static size_t own_bytes(const char *key) {
    size_t kilobytes = system_figure("/proc/self/status", key);
    return kilobytes == SIZE_MAX ? 0 : kilobytes * 1024;
}

/* A batch system or a service manager may limit this process's group, or any group above it. */
size_t np_group_limit(const char *groups, const char *root) {
    const char *old = strstr(groups, ":memory:");
    const char *group = old ? old + strlen(":memory:") : strstr(groups, "::");
    group = old ? group : group ? group + strlen("::") : "";
    size_t least = SIZE_MAX;
    for (size_t end = strcspn(group, "\n") + 1; end-- > 0;) {
        if (end == 0 || (end > 1 && strchr("/\n", group[end]))) {
            char path[2 * TEXT_BYTES];
            (void)snprintf(path, sizeof path, "%s%s%.*s/memory.%s", root, old ? "/memory" : "",
                           (int)end, group, old ? "limit_in_bytes" : "max");
            least = within(least, system_figure(path, ""), 0);
        }
    }
    return least;
}

size_t np_available_memory(void) {
    size_t kilobytes = system_figure("/proc/meminfo", "MemAvailable:");
    size_t available = kilobytes < SIZE_MAX / 1024 ? kilobytes * 1024 : SIZE_MAX / 2;
    char groups[TEXT_BYTES];
    read_small_file("/proc/self/cgroup", groups);
    size_t group = np_group_limit(groups, "/sys/fs/cgroup");
    if (group < SIZE_MAX / 4) {
        available = within(available, group, own_bytes("VmRSS:"));
    }
    struct rlimit limit;
    if (getrlimit(RLIMIT_AS, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY) {
        available = within(available, limit.rlim_cur, own_bytes("VmSize:"));
    }
    if (getrlimit(RLIMIT_DATA, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY) {
        available = within(available, limit.rlim_cur, own_bytes("VmData:"));
    }
    return available;
}
