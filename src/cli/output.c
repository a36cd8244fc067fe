#include "output.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "failure.h"
#include "watch.h"

static bool is_standard_output(const struct stat *file) {
    struct stat standard;
    return fstat(STDOUT_FILENO, &standard) == 0 && standard.st_dev == file->st_dev &&
           standard.st_ino == file->st_ino;
}

static mode_t new_file_mode(void) {
    mode_t mask = umask(0);
    (void)umask(mask);
    return 0666 & ~mask;
}

/* The draft lies beside the file, since only a rename within one file system is atomic. */
static int open_draft(output *destination, const struct stat *old) {
    destination->path = old ? realpath(destination->name, NULL) : strdup(destination->name);
    if (!destination->path || (old && access(destination->path, W_OK) != 0)) {
        return -1;
    }
    const char *slash = strrchr(destination->path, '/');
    buffer draft = {0};
    put_bytes(&draft, destination->path, slash ? (size_t)(slash + 1 - destination->path) : 0);
    put(&draft, ".nearpath-XXXXXX");
    int descriptor = *buffer_string(&draft) ? mkstemp(draft.bytes) : -1;
    if (descriptor < 0) {
        buffer_free(&draft);
        return -1;
    }
    destination->draft = draft.bytes;
    watch_draft(NULL, destination->draft);
    (void)fchmod(descriptor, old ? old->st_mode & 0777 : new_file_mode());
    return descriptor;
}

static int open_file(output *destination) {
    struct stat old;
    if (stat(destination->name, &old) != 0) {
        return errno == ENOENT && *destination->name ? open_draft(destination, NULL) : -1;
    }
    if (is_standard_output(&old)) {
        return STDOUT_FILENO;
    }
    return S_ISREG(old.st_mode) ? open_draft(destination, &old)
                                : open(destination->name, O_WRONLY | O_CLOEXEC);
}

nearpath_status output_open(output *destination, const char *path, nearpath_error *error) {
    bool standard = !path || strcmp(path, "-") == 0;
    destination->name = standard ? "standard output" : path;
    destination->descriptor = standard ? STDOUT_FILENO : open_file(destination);
    if (destination->descriptor < 0) {
        return FAIL(error, NEARPATH_IO, "cannot write %s: %s", destination->name, strerror(errno));
    }
    destination->open = true;
    destination->terminal = isatty(destination->descriptor);
    return NEARPATH_OK;
}

void output_write(output *destination, const char *bytes, size_t size) {
    if (!destination->open || destination->failure || !size) {
        return;
    }
    destination->failure = destination->draft ? write_fully(destination->descriptor, bytes, size)
                                              : watch_write(destination->descriptor, bytes, size);
}

static int settle_draft(output *destination, bool keep) {
    int failure = destination->failure;
    /* A full disk may show only when the data is forced out, or the file closed. */
    if (keep && !failure && fsync(destination->descriptor) != 0 && errno != EINVAL) {
        failure = errno;
    }
    if (close(destination->descriptor) != 0 && !failure) {
        failure = errno;
    }
    if (keep && !failure && rename(destination->draft, destination->path) != 0) {
        failure = errno;
    }
    if (!keep || failure) {
        (void)unlink(destination->draft);
    }
    watch_draft(destination->draft, NULL);
    return failure;
}

nearpath_status output_close(output *destination, bool keep, nearpath_error *error) {
    int failure = destination->failure;
    if (destination->draft) {
        failure = settle_draft(destination, keep);
    } else if (destination->open && destination->descriptor != STDOUT_FILENO) {
        (void)close(destination->descriptor);
    }
    free(destination->path);
    free(destination->draft);
    destination->path = destination->draft = NULL;
    destination->open = false;
    if (failure && failure != EPIPE) {
        return FAIL(error, NEARPATH_IO, "cannot write %s: %s", destination->name,
                    strerror(failure));
    }
    return NEARPATH_OK;
}
