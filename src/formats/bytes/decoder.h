/* Turns the bytes of an input into UTF-8. */
#ifndef NP_FORMATS_BYTES_DECODER_H
#define NP_FORMATS_BYTES_DECODER_H

#include <iconv.h>

#include "formats/bytes/source.h"

enum { NP_RAW_CHUNK = 1 << 16, NP_DECODED_CHUNK = 4 * NP_RAW_CHUNK };

/* Starts as zeros. */
typedef struct np_decoder {
    char encoding[48]; /* "" while the text is taken for UTF-8 */
    bool started, ended;
    bool settled; /* a mark, an option or a valid sequence showed the encoding */
    bool converts;
    iconv_t converter;
    size_t pending; /* bytes of `raw` that end inside a character */
    char raw[NP_RAW_CHUNK];
} np_decoder;

/* Whether iconv can read this encoding. */
bool np_encoding_known(const char *encoding);

/* Overrides detection. */
nearpath_status np_decoder_use(np_decoder *decoder, const char *encoding, nearpath_error *error);

/* Writes up to NP_DECODED_CHUNK bytes, none of them zero. On failure `*count` is the part that was
 * sound. */
nearpath_status np_decode(np_decoder *decoder, np_source *source, char *text, size_t *count,
                          nearpath_error *error);
void np_decoder_release(np_decoder *decoder);

#endif
