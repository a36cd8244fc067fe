/* How much memory Linux would still give this process. */
#include <fcntl.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

#include "base/memory.h"

/* The number after `key` in a small system file, or SIZE_MAX. */
static size_t system_figure(const char *path, const char *key) {
    char text[2048];
    int file = open(path, O_RDONLY | O_CLOEXEC);
    if (file < 0) {
        return SIZE_MAX;
    }
    ssize_t size = read(file, text, sizeof text - 1);
    (void)close(file);
    text[size > 0 ? size : 0] = '\0';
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

size_t np_available_memory(void) {
    size_t kilobytes = system_figure("/proc/meminfo", "MemAvailable:");
    size_t available = kilobytes < SIZE_MAX / 1024 ? kilobytes * 1024 : SIZE_MAX / 2;
    size_t group = system_figure("/sys/fs/cgroup/memory.max", "");
    if (group == SIZE_MAX) {
        group = system_figure("/sys/fs/cgroup/memory/memory.limit_in_bytes", "");
    }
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
