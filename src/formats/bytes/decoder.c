#include "formats/bytes/decoder.h"

#include <errno.h>
#include <stdio.h>

#include "base/error.h"
#include "base/words.h"
#include "formats/bytes/dot_charset.h"

static bool open_converter(const char *encoding, iconv_t *converter) {
    *converter = iconv_open("UTF-8", encoding);
    return (intptr_t)*converter != -1;
}

bool np_encoding_known(const char *encoding) {
    iconv_t converter;
    return encoding[0] && open_converter(encoding, &converter) && iconv_close(converter) == 0;
}

static nearpath_status convert_from(np_decoder *decoder, np_span encoding, nearpath_error *error) {
    (void)snprintf(decoder->encoding, sizeof decoder->encoding, "%.*s", NP_SHOW(encoding));
    decoder->converts = open_converter(decoder->encoding, &decoder->converter);
    if (decoder->converts) {
        return NEARPATH_OK;
    }
    return errno == ENOMEM ? NP_OUT_OF_MEMORY(error)
                           : NP_FAIL(error, NEARPATH_BAD_INPUT, "the encoding '%s' is unknown",
                                     decoder->encoding);
}

nearpath_status np_decoder_use(np_decoder *decoder, const char *encoding, nearpath_error *error) {
    np_span name = np_span_of(encoding);
    decoder->settled = true;
    return np_span_rank(name, "utf-8 utf8") ? NEARPATH_OK : convert_from(decoder, name, error);
}

/* By its mark, or by the zeros that ASCII leaves in it. */
static const char *wide_encoding(const char *raw, size_t size) {
    if (size < 4) {
        return size == 2 && memcmp(raw, "\xff\xfe", 2) == 0 ? "UTF-16LE" : NULL;
    }
    if (!raw[2] && !raw[3] && (memcmp(raw, "\xff\xfe", 2) == 0 || (raw[0] && !raw[1]))) {
        return "UTF-32LE";
    }
    if (!raw[0] && !raw[1] && raw[3] && (!raw[2] || raw[2] == '\xfe')) {
        return "UTF-32BE";
    }
    if (memcmp(raw, "\xff\xfe", 2) == 0 || (raw[0] && !raw[1] && raw[2] && !raw[3])) {
        return "UTF-16LE";
    }
    bool big = memcmp(raw, "\xfe\xff", 2) == 0 || (!raw[0] && raw[1] && !raw[2] && raw[3]);
    return big ? "UTF-16BE" : NULL;
}

/* What an XML declaration in single bytes says, unless that is a Unicode form. */
static np_span declared_encoding(np_span raw) {
    np_span rest = np_span_cut(&raw, '>');
    while (np_span_starts(rest, "<?xml") || np_span_has(rest, '=')) {
        np_span key = np_span_trim(np_span_cut(&rest, '='));
        rest = np_span_trim(rest);
        if (rest.length > 0 && np_span_contains(key, "encoding")) {
            np_span value = np_span_from(rest, 1);
            value = np_span_cut(&value, rest.at[0]);
            return np_span_starts(value, "utf") ? np_span_of("") : value;
        }
    }
    return np_span_of("");
}

static nearpath_status detect(np_decoder *decoder, np_span raw, nearpath_error *error) {
    const char *wide = wide_encoding(raw.at, raw.length);
    np_span encoding = np_span_of(wide ? wide : "");
    if (np_span_starts(raw, "<?xml")) {
        encoding = declared_encoding(raw);
    } else if (!wide) {
        encoding = np_dot_charset(raw);
    }
    decoder->settled = encoding.length > 0 || np_span_starts(raw, "\ufeff");
    return encoding.length > 0 ? convert_from(decoder, encoding, error) : NEARPATH_OK;
}

/* The length of the whole UTF-8 characters at the start; `*invalid` if no more input mends it. */
static size_t valid_prefix(np_decoder *decoder, size_t size, bool *invalid) {
    const unsigned char *raw = (const unsigned char *)decoder->raw;
    unsigned char all = 0;
    for (size_t i = 0; i < size; i++) {
        all |= raw[i];
    }
    for (size_t at = all < 0x80 ? size : 0; at < size;) {
        size_t length = raw[at] < 0x80 ? 1 : np_utf8_length(raw + at, size - at);
        if (length == 0 || length > size - at) {
            *invalid = length == 0 || decoder->ended;
            return at;
        }
        decoder->settled |= length > 1;
        at += length;
    }
    return size;
}

/* Where the guess of Windows-1252 stops being plausible, or `size`: at a word of another script, or
 * at an accented letter in UTF-8, which would make two names of one. */
static size_t find_unlike_western(const char *raw, size_t size) {
    for (size_t at = 0, run = 0; at < size; at++) {
        run = raw[at] & 0x80 && raw[at] != '\xa0' ? run + 1 : 0;
        if (run == 4 || (at + 1 < size && raw[at] == '\xc3' && (raw[at + 1] & 0xc0) == 0x80)) {
            return at;
        }
    }
    return size;
}

static size_t convert(np_decoder *decoder, size_t size, char *text, size_t *count, bool *invalid) {
    size_t sound = decoder->settled ? size : find_unlike_western(decoder->raw, size);
    char *from = decoder->raw;
    size_t left = sound;
    size_t room = NP_DECODED_CHUNK;
    bool stuck = iconv(decoder->converter, &from, &left, &text, &room) == (size_t)-1;
    *invalid = sound < size || (stuck && (errno == EILSEQ || decoder->ended));
    *count = NP_DECODED_CHUNK - room;
    return sound - left;
}

static nearpath_status decode_raw(np_decoder *decoder, size_t size, char *text, size_t *count,
                                  nearpath_error *error) {
    bool invalid = false;
    size_t used = decoder->converts ? 0 : valid_prefix(decoder, size, &invalid);
    if (invalid && !decoder->settled) {
        nearpath_status status = convert_from(decoder, np_span_of("Windows-1252"), error);
        if (status) {
            return status;
        }
    }
    if (decoder->converts) {
        used = convert(decoder, size, text, count, &invalid);
    } else {
        memcpy(text, decoder->raw, used);
        *count = used;
    }
    decoder->pending = size - used;
    memmove(decoder->raw, decoder->raw + used, decoder->pending);
    const char *zero = memchr(text, '\0', *count);
    if (zero) {
        *count = (size_t)(zero - text);
        return NP_FAIL(error, NEARPATH_BAD_INPUT, "a zero byte: this is binary data, not text");
    }
    if (invalid) {
        return NP_FAIL(error, NEARPATH_BAD_INPUT,
                       "the text is not all %s; name its encoding with --encoding",
                       decoder->converts ? decoder->encoding : "UTF-8");
    }
    return NEARPATH_OK;
}

nearpath_status np_decode(np_decoder *decoder, np_source *source, char *text, size_t *count,
                          nearpath_error *error) {
    *count = 0;
    size_t got = 0;
    nearpath_status status = np_source_read(source, decoder->raw + decoder->pending,
                                            NP_RAW_CHUNK - decoder->pending, &got);
    size_t size = decoder->pending + got;
    decoder->ended = size < NP_RAW_CHUNK;
    if (!status && !decoder->started && !decoder->settled) {
        status = detect(decoder, (np_span){decoder->raw, size}, error);
    }
    decoder->started = true;
    return status ? status : decode_raw(decoder, size, text, count, error);
}

void np_decoder_release(np_decoder *decoder) {
    if (decoder->converts) {
        (void)iconv_close(decoder->converter);
    }
}
