#include "formats/bytes/source.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>
#define ZLIB_CONST
#include <zlib.h>

#include "base/error.h"
#include "base/memory.h"
#include "formats/bytes/binary.h"
#include "formats/common/limits.h"

enum { PACKED_CHUNK = 1 << 15, BLOCK = 512, WAIT_MILLISECONDS = 20 };

/* Bytes that were read to look at them, and have yet to be handed out. */
typedef struct held {
    const char *at;
    size_t count;
} held;

struct np_source {
    np_run *run;
    int file; /* -1 for memory */
    bool owns_file, ended;
    held memory, magic, first_block;
    uint64_t size, stored, unpacked; /* `size` is 0 if unknown */

    bool gzip, inside_member;
    z_stream stream;

    bool tar;
    uint64_t member_left;

    char magic_bytes[2], block[BLOCK], packed[PACKED_CHUNK];
};

static size_t take_held(held *from, char *bytes, size_t size) {
    size_t count = size < from->count ? size : from->count;
    if (from->at && count > 0) {
        memcpy(bytes, from->at, count);
        from->at += count;
        from->count -= count;
    }
    return count;
}

static nearpath_status system_failure(np_source *source) {
    char reason[128] = "";
    (void)strerror_r(errno, reason, sizeof reason);
    return NP_FAIL(source->run->error, NEARPATH_IO, "%s", reason);
}

/* Waits in short turns, so that a silent pipe does not hold up the time limit or a cancellation. */
static nearpath_status read_file(np_source *source, char *bytes, size_t size, size_t *count) {
    while (*count < size && !source->ended) {
        nearpath_status status = np_run_spend(source->run, 0);
        if (status) {
            return status;
        }
        struct pollfd waiting = {.fd = source->file, .events = POLLIN};
        if (source->size == 0 && poll(&waiting, 1, WAIT_MILLISECONDS) <= 0) {
            continue;
        }
        ssize_t got = read(source->file, bytes + *count, size - *count);
        if (got < 0 && errno != EINTR && errno != EAGAIN) {
            return system_failure(source);
        }
        source->ended = got == 0;
        *count += got > 0 ? (size_t)got : 0;
    }
    return NEARPATH_OK;
}

static nearpath_status read_stored(np_source *source, char *bytes, size_t size, size_t *count) {
    *count = take_held(&source->magic, bytes, size);
    *count += take_held(&source->memory, bytes + *count, size - *count);
    nearpath_status status =
        source->file < 0 ? np_run_spend(source->run, 0) : read_file(source, bytes, size, count);
    source->stored += *count;
    np_run_report(source->run, "reading",
                  source->size ? (double)source->stored / (double)source->size : 0);
    return status;
}

/* One step through a series of gzip members, which zeros may pad. */
static nearpath_status inflate_some(np_source *source) {
    z_stream *stream = &source->stream;
    if (!source->inside_member && *stream->next_in == 0) {
        stream->next_in++;
        stream->avail_in--;
        return NEARPATH_OK;
    }
    int result = inflate(stream, Z_NO_FLUSH);
    source->inside_member = result != Z_STREAM_END;
    if (result == Z_STREAM_END) {
        result = inflateReset(stream);
    }
    if (result == Z_MEM_ERROR) {
        return NP_OUT_OF_MEMORY(source->run->error);
    }
    return result == Z_OK ? NEARPATH_OK
                          : NP_FAIL(source->run->error, NEARPATH_BAD_INPUT,
                                    "the gzip data is damaged: %s", stream->msg ? stream->msg : "");
}

static nearpath_status read_gzip(np_source *source, char *bytes, size_t size, size_t *count) {
    z_stream *stream = &source->stream;
    stream->next_out = (Bytef *)bytes;
    stream->avail_out = (uInt)size;
    nearpath_status status = np_run_spend(source->run, 0);
    while (!status && stream->avail_out > 0) {
        size_t got = stream->avail_in;
        if (got == 0) {
            status = read_stored(source, source->packed, PACKED_CHUNK, &got);
            stream->next_in = (const Bytef *)source->packed;
            stream->avail_in = (uInt)got;
        }
        if (status || got == 0) {
            break;
        }
        status = inflate_some(source);
    }
    *count = size - stream->avail_out;
    if (!status && *count < size && source->inside_member) {
        return NP_FAIL(source->run->error, NEARPATH_BAD_INPUT, "the gzip data is cut short");
    }
    return status;
}

static nearpath_status read_unpacked(np_source *source, char *bytes, size_t size, size_t *count) {
    nearpath_status status = (source->gzip ? read_gzip : read_stored)(source, bytes, size, count);
    source->unpacked += *count;
    if (source->unpacked > NP_MAX_INPUT_BYTES) {
        return NP_FAIL(source->run->error, NEARPATH_BAD_INPUT, "the input is larger than %d GiB",
                       (int)(NP_MAX_INPUT_BYTES >> 30));
    }
    if (source->unpacked > NP_FREE_EXPANSION &&
        source->unpacked / NP_MAX_EXPANSION > source->stored) {
        return NP_FAIL(source->run->error, NEARPATH_BAD_INPUT,
                       "the gzip data expands over %d times; if that is meant, unzip it first",
                       NP_MAX_EXPANSION);
    }
    return status;
}

static bool is_tar_header(const char *block, size_t count) {
    return count == BLOCK && memcmp(block + 257, "ustar", 5) == 0 && memchr(block, '\0', 157);
}

/* Reads on from the header in `block` to the next regular file that is not empty, if any. */
static nearpath_status find_member(np_source *source, size_t count) {
    nearpath_status status = NEARPATH_OK;
    while (!status && is_tar_header(source->block, count)) {
        uint64_t size = 0;
        for (const char *at = source->block + 124; at < source->block + 136; at++) {
            size = *at >= '0' && *at <= '7' ? size * 8 + (uint64_t)(*at - '0') : size;
        }
        if (size > 0 && (source->block[156] == '0' || source->block[156] == '\0')) {
            source->member_left = size;
            break;
        }
        for (uint64_t blocks = (size + BLOCK - 1) / BLOCK + 1;
             !status && blocks > 0 && count == BLOCK; blocks--) {
            status = read_unpacked(source, source->block, BLOCK, &count);
        }
    }
    return status;
}

/* Reads to the very end, which also checks gzip's sum. */
static nearpath_status finish_tar(np_source *source) {
    size_t count = 0;
    nearpath_status status =
        read_unpacked(source, source->block, (BLOCK - source->unpacked % BLOCK) % BLOCK, &count);
    for (count = BLOCK; !status && count == BLOCK;) {
        status = read_unpacked(source, source->block, BLOCK, &count);
        status = status ? status : find_member(source, count);
        if (!status && source->member_left > 0) {
            return NP_FAIL(source->run->error, NEARPATH_BAD_INPUT,
                           "the tar archive holds several files; unpack it and name one");
        }
    }
    return status;
}

static nearpath_status read_member(np_source *source, char *bytes, size_t size, size_t *count) {
    size_t wanted = size < source->member_left ? size : (size_t)source->member_left;
    nearpath_status status = read_unpacked(source, bytes, wanted, count);
    if (!status && *count < wanted) {
        return NP_FAIL(source->run->error, NEARPATH_BAD_INPUT, "the tar archive is cut short");
    }
    source->member_left -= *count;
    return !status && source->member_left == 0 ? finish_tar(source) : status;
}

nearpath_status np_source_read(np_source *source, char *bytes, size_t size, size_t *count) {
    if (source->tar) {
        return read_member(source, bytes, size, count);
    }
    size_t first = take_held(&source->first_block, bytes, size);
    nearpath_status status = read_unpacked(source, bytes + first, size - first, count);
    *count += first;
    return status;
}

static nearpath_status find_packing(np_source *source) {
    size_t count = 0;
    nearpath_status status =
        read_stored(source, source->magic_bytes, sizeof source->magic_bytes, &count);
    if (status) {
        return status;
    }
    source->magic = (held){source->magic_bytes, count};
    source->stored = 0;
    if (memcmp(source->magic_bytes, "\x1f\x8b", 2) == 0) {
        if (inflateInit2(&source->stream, 16 + MAX_WBITS) != Z_OK) {
            return NP_OUT_OF_MEMORY(source->run->error);
        }
        source->gzip = true;
    }
    status = read_unpacked(source, source->block, BLOCK, &count);
    const char *advice = status ? NULL : np_binary_format(source->block, count);
    if (advice) {
        return NP_FAIL(source->run->error, NEARPATH_BAD_INPUT, "this is %s", advice);
    }
    source->tar = !status && is_tar_header(source->block, count);
    source->first_block = (held){source->block, count};
    return source->tar ? find_member(source, count) : status;
}

static nearpath_status open_file(np_source *source, const char *path) {
    source->owns_file = strcmp(path, "-") != 0;
    /* Opening a named pipe must not wait for its writer. */
    source->file = source->owns_file ? open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK) : STDIN_FILENO;
    struct stat facts;
    if (source->file < 0 || fstat(source->file, &facts) != 0) {
        return system_failure(source);
    }
    source->size = S_ISREG(facts.st_mode) ? (uint64_t)facts.st_size : 0;
    return NEARPATH_OK;
}

nearpath_status np_source_open(const np_input *input, np_run *run, np_source **source) {
    *source = NULL;
    np_source *made = np_allocate_zeroed(1, sizeof *made);
    if (!made) {
        return NP_OUT_OF_MEMORY(run->error);
    }
    made->run = run;
    made->file = -1;
    made->memory = (held){input->bytes, input->size};
    made->size = input->size;
    nearpath_status status = input->bytes ? NEARPATH_OK : open_file(made, input->name);
    status = status ? status : find_packing(made);
    if (status) {
        np_source_close(made);
        return status;
    }
    *source = made;
    return NEARPATH_OK;
}

void np_source_close(np_source *source) {
    if (!source) {
        return;
    }
    if (source->gzip) {
        (void)inflateEnd(&source->stream);
    }
    if (source->owns_file && source->file >= 0) {
        (void)close(source->file);
    }
    free(source);
}
