#include "formats/table/spelling.h"

/* The length of the separator of groups at the start of `rest`, or 0. */
static size_t separator_length(np_span rest, char mark) {
    const char *const separators[] = {
        mark == '.' ? "," : ".", " ", "'", "\u2019", "\u00a0", "\u202f"};
    for (size_t i = 0; i < sizeof separators / sizeof *separators; i++) {
        if (np_span_starts(rest, separators[i])) {
            return strlen(separators[i]);
        }
    }
    return 0;
}

static size_t copy_digits(np_span *rest, char *text, size_t *used) {
    size_t count = 0;
    for (; count < rest->length && np_is_digit(rest->at[count]); count++) {
        text[(*used)++] = rest->at[count];
    }
    *rest = np_span_from(*rest, count);
    return count;
}

bool np_respell(np_span cell, char mark, char text[NP_SPELLING_TEXT], np_span *plain) {
    np_span rest = np_span_trim(cell);
    if (rest.length == 0 || rest.length >= NP_SPELLING_TEXT) {
        return false;
    }
    size_t used = 0;
    size_t sign = np_span_starts(rest, "\u2212") ? 3 : rest.at[0] == '-' || rest.at[0] == '+';
    if (sign > 0 && rest.at[0] != '+') {
        text[used++] = '-';
    }
    rest = np_span_from(rest, sign);
    bool may_group = !np_span_starts(rest, "0");
    size_t first = copy_digits(&rest, text, &used);
    while (may_group && first >= 1 && first <= 3 && separator_length(rest, mark)) {
        rest = np_span_from(rest, separator_length(rest, mark));
        if (copy_digits(&rest, text, &used) != 3 || np_span_starts(rest, "e")) {
            return false;
        }
    }
    for (size_t i = 0; i < rest.length; i++) {
        if (rest.at[i] == '.' && mark != '.') {
            return false;
        }
        text[used++] = (char)(rest.at[i] == mark ? '.' : rest.at[i]);
    }
    *plain = (np_span){text, used};
    return np_span_is_number(*plain);
}

np_spelling np_spelling_of(np_span cell) {
    char text[NP_SPELLING_TEXT];
    np_span plain;
    bool point = np_respell(cell, '.', text, &plain);
    bool comma = np_respell(cell, ',', text, &plain);
    if (point && comma) {
        return np_span_has(cell, '.')   ? NP_POINT_OR_SET
               : np_span_has(cell, ',') ? NP_COMMA_OR_SET
                                        : NP_UNMARKED;
    }
    return point ? NP_WITH_POINT : comma ? NP_WITH_COMMA : NP_NO_NUMBER;
}

bool np_is_numeric(np_span cell) {
    /* Numbers past the limits count too, so that their rows are refused and not taken for titles.
     */
    if (np_span_whole(cell, NULL)) {
        return true;
    }
    if (cell.length > 0 && np_is_letter(cell.at[0]) && !strchr("in", np_lower(cell.at[0]))) {
        return false;
    }
    size_t like = 0;
    bool digits = false;
    for (; like < cell.length && strchr("0123456789.eE+-", cell.at[like]); like++) {
        digits |= np_is_digit(cell.at[like]);
    }
    bool dated = cell.length > 4 && cell.at[4] == '-' && np_is_digit(cell.at[3]);
    return (digits && like == cell.length && np_is_digit(cell.at[like - 1]) && !dated &&
            !np_is_letter(cell.at[0])) ||
           np_spelling_of(cell) != NP_NO_NUMBER ||
           np_span_rank(cell, "nan -nan na n/a #n/a null none") || np_infinity_sign(cell);
}

static np_span without_zeros(np_span cell, const char *marks) {
    size_t mark = cell.length;
    while (mark > 0 && cell.at[mark - 1] == '0') {
        mark--;
    }
    /* Three zeros may be thousands. */
    if (mark < 2 || mark == cell.length || cell.length - mark == 3 ||
        !strchr(marks, cell.at[mark - 1])) {
        return cell;
    }
    np_span whole = {cell.at, mark - 1};
    return np_span_whole(whole, NULL) ? whole : cell;
}

np_span np_without_zero_fraction(np_span cell) { return without_zeros(cell, "."); }
np_span np_whole_name(np_span cell) { return without_zeros(cell, ".,"); }
