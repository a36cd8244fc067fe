#include "formats/bytes/binary.h"

#include <stdbool.h>
#include <string.h>

static const char fst_magic[] = "\xd6\xfd\xb2\x7e";

static bool starts_with(const char *bytes, size_t count, const char *magic, size_t length) {
    return count >= length && memcmp(bytes, magic, length) == 0;
}

/* A key and a space, and then a binary FST or Kaldi's mark of binary data. */
static bool is_kaldi_archive(const char *start, size_t length) {
    size_t key = 0;
    while (key < length && (unsigned char)start[key] > ' ') {
        key++;
    }
    return key > 0 && key < length && start[key] == ' ' &&
           (starts_with(start + key + 1, length - key - 1, "\0B", 2) ||
            starts_with(start + key + 1, length - key - 1, fst_magic, 4));
}

const char *np_binary_format(const char *start, size_t length) {
    /* Where a magic number is plain text, the byte after it is a part of the test. */
    static const struct {
        const char *magic;
        size_t length;
        const char *advice;
    } kinds[] = {
        {"PK\3\4", 4, "a zip archive or a workbook; unpack it, or save the sheet as CSV"},
        {"\xd0\xcf\x11\xe0", 4, "a workbook or a project file; save the sheet as CSV"},
        {"BZh91A", 6, "packed by bzip2; pipe it through bzcat"},
        {"\xfd\x37zXZ", 5, "packed by xz; pipe it through xzcat"},
        {"\x28\xb5\x2f\xfd", 4, "packed by zstd; pipe it through zstdcat"},
        {fst_magic, 4, "a binary FST; pipe it through fstprint"},
        {"PAR1\x15", 5, "a Parquet file; save it as CSV, as with pandas' read_parquet and to_csv"},
        {"ARROW1\0", 7,
         "an Arrow or Feather file; save it as CSV, as with pandas' read_feather and to_csv"},
        {"\x93NUMPY", 6, "a NumPy array; save it as text with numpy.savetxt"},
        {"SQLite format 3", 16,
         "an SQLite database; write the table of edges with sqlite3 -header -csv"},
    };
    for (size_t i = 0; i < sizeof kinds / sizeof *kinds; i++) {
        if (starts_with(start, length, kinds[i].magic, kinds[i].length)) {
            return kinds[i].advice;
        }
    }
    return is_kaldi_archive(start, length)
               ? "a binary Kaldi archive; convert it with lattice-copy ark:FILE ark,t:-"
               : NULL;
}
