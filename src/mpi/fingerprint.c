#include "fingerprint.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

#include "watch.h"

/* Each step is a bijection of the hash, so a change in any one word shows in the result. */
static void mix(uint64_t *hash, const void *bytes, size_t size) {
    for (size_t at = 0; at < size; at += sizeof *hash) {
        uint64_t word = 0;
        if (size - at >= sizeof word) {
            memcpy(&word, (const char *)bytes + at, sizeof word);
        } else {
            memcpy(&word, (const char *)bytes + at, size - at);
        }
        *hash = (*hash ^ word) * UINT64_C(0x9e3779b97f4a7c15);
        *hash ^= *hash >> 29;
    }
}

static void mix_string(uint64_t *hash, const char *string) {
    mix(hash, string ? string : "", string ? strlen(string) + 1 : 1);
}

static bool is_stream(const char *path) {
    struct stat file;
    return strcmp(path, "-") == 0 || (stat(path, &file) == 0 && !S_ISREG(file.st_mode));
}

bool all_ranks_can_read(const command *asked) {
    for (size_t i = 0; i < asked->file_count; i++) {
        if (is_stream(asked->files[i])) {
            return false;
        }
    }
    return true;
}

static nearpath_status mix_file(uint64_t *hash, const char *path, nearpath_error *error) {
    if (is_stream(path)) {
        return MISUSE(error, "every rank reads the input, so '%s' must be a regular file", path);
    }
    FILE *stream = fopen(path, "rb");
    if (!stream) {
        return FAIL(error, NEARPATH_IO, "cannot read %s: %s", path, strerror(errno));
    }
    char block[1 << 16];
    size_t size = sizeof block;
    while (size == sizeof block && !watch_stop()) {
        size = fread(block, 1, sizeof block, stream);
        mix(hash, block, size);
    }
    nearpath_status status = ferror(stream) ? FAIL(error, NEARPATH_IO, "cannot read %s", path)
                                            : FAIL(error, watch_stop(), "stopped while reading");
    (void)fclose(stream);
    return status;
}

static void mix_question(uint64_t *hash, const command *asked) {
    const char *words[] = {asked->verb->name, asked->problem, asked->record, asked->amount};
    for (size_t i = 0; i < sizeof words / sizeof *words; i++) {
        mix_string(hash, words[i]);
    }
    for (size_t i = 0; i < asked->setting_count; i++) {
        mix_string(hash, asked->settings[i].name);
        mix_string(hash, asked->settings[i].value);
    }
    for (int which = 0; which < QUERY_OPTIONS; which++) {
        if (which != NEARPATH_THREADS && which != NEARPATH_SECONDS && which != NEARPATH_BYTES) {
            double value = asked->given[which] ? asked->value[which] : -1;
            mix(hash, &value, sizeof value);
        }
    }
    size_t choices[] = {asked->fraction, asked->additive, asked->points, asked->number,
                        asked->style};
    mix(hash, choices, sizeof choices);
}

nearpath_status fingerprint_command(const command *asked, uint64_t *fingerprint,
                                    nearpath_error *error) {
    *fingerprint = 1;
    mix_question(fingerprint, asked);
    nearpath_status status = NEARPATH_OK;
    for (size_t i = 0; !status && i < asked->file_count; i++) {
        status = mix_file(fingerprint, asked->files[i], error);
    }
    return status;
}
