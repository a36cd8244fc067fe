#include "number/length.h"

void np_length_to_mpz(mpz_t result, np_length value) {
    np_uint128 size = (np_uint128)(value < 0 ? -value : value);
    mpz_set_ui(result, (uint64_t)(size >> 64));
    mpz_mul_2exp(result, result, 64);
    mpz_add_ui(result, result, (uint64_t)size);
    if (value < 0) {
        mpz_neg(result, result);
    }
}

np_length np_length_from_mpz_exact(const mpz_t value) {
    np_length size = (np_length)((np_uint128)mpz_getlimbn(value, 1) << 64 | mpz_getlimbn(value, 0));
    return mpz_sgn(value) * size;
}

np_length np_length_from_mpz(const mpz_t value) {
    return mpz_sizeinbase(value, 2) > 124 ? mpz_sgn(value) * NP_LENGTH_FAR
                                          : np_length_from_mpz_exact(value);
}
