/* Poisson counts: a product of uniforms below rate 10, and from there Hormann's (1993) PTRS. */
#include <math.h>

#include "stream.h"

#define LEAST_PTRS_RATE 10
#define MOST_STRETCH 256
#define MOST_RATE 9.2e18 /* its counts still fit an int64 */

/* log k!, by Stirling's series for log Gamma(x), stepping down from x = 7 for a small k. */
static double log_factorial(double k) {
    /* B(2j) / (2j (2j - 1)), to the digits that the seeded values rest on. */
    static const double terms[] = {
        8.333333333333333e-2,  -2.777777777777778e-3, 7.936507936507937e-4, -5.952380952380952e-4,
        8.417508417508418e-4,  -1.917526917526918e-3, 6.410256410256410e-3, -2.955065359477124e-2,
        1.796443723688307e-1,  -1.39243221690590,
    };
    const double log_two_pi = 1.8378770664093453;
    if (k < 2) return 0;
    double x = k < 6 ? 7 : k + 1, inverse = 1 / x, series = 0;
    for (int j = 9; j >= 0; j--) series = series * (inverse * inverse) + terms[j];
    double result = series / x + 0.5 * log_two_pi + (x - 0.5) * log(x) - x;
    for (int factor = 6; factor > k; factor--) result -= log(factor);
    return result;
}

/* For each row, how many uniforms can be multiplied and stay above its chance of zero. No processor
 * could guess where a row ends, so masks choose in place of a branch; only vectors have masks for
 * floats. One more chance follows the last row's. */
typedef double Floats __attribute__((vector_size(16)));
typedef __typeof__((Floats){0} > (Floats){0}) Mask;

INLINE Floats either(Mask first, Floats a, double b) {
    return (Floats)(((Mask)a & first) | ((Mask)(Floats){b} & ~first));
}

INLINE void by_products(Stream *s, int64_t *counts, const double *chances, ptrdiff_t rows) {
    Floats product = {1}, chance = {chances[0]};
    for (int64_t row = 0, count = 0; row < rows;) {
        product *= (Floats){next_uniform(s)};
        Mask goes_on = product > chance;
        counts[row] = count;
        product = either(goes_on, product, 1), chance = either(goes_on, chance, chances[row + 1]);
        count = (count + 1) & goes_on[0], row += 1 + goes_on[0];
    }
}

INLINE bool is_small(double rate) { return rate > 0 && rate < LEAST_PTRS_RATE; }

/* A stretch of small rates from row i; returns the row after it. */
APART ptrdiff_t small_poissons(Stream *stream, Array out, Array rates, ptrdiff_t i) {
    double chances[MOST_STRETCH + 1], known = 0, chance = 1;
    ptrdiff_t rows = 0;
    for (; rows < MOST_STRETCH && i + rows < out.length; rows++) {
        double rate = float_at(rates, i + rows);
        if (!is_small(rate)) break;
        if (rate != known) known = rate, chance = exp(-rate);
        chances[rows] = chance;
    }
    chances[rows] = 1;
    if (stream->other) {
        by_products(stream, out.ints + i, chances, rows);
    } else {
        Stream s = inline_copy(*stream);
        by_products(&s, out.ints + i, chances, rows);
        *stream = s;
    }
    return i + rows;
}

/* The paper's constants. A v up to `sure` is accepted without a look at the mass function. */
typedef struct {
    double a, b, sure;
} Hat;

INLINE Hat hat_for(double rate) {
    double b = 0.931 + 2.53 * sqrt(rate);
    return (Hat){.a = -0.059 + 0.02483 * b, .b = b, .sure = 0.9277 - 3.6224 / (b - 2)};
}

INLINE int64_t next_by_ptrs(Stream *s, double rate, Hat hat) {
    for (;;) {
        double u = next_uniform(s) - 0.5, v = next_uniform(s), edge = 0.5 - fabs(u);
        double x = (2 * hat.a / edge + hat.b) * u + rate + 0.43;
        if (edge >= 0.07 && v <= hat.sure) return x;
        if (!(x >= 0 && x < 0x1p63) || (edge < 0.013 && v > edge)) continue;
        double k = (int64_t)x, area = 1.1239 + 1.1328 / (hat.b - 3.4);
        double height = log(v) + log(area) - log(hat.a / (edge * edge) + hat.b);
        if (height <= -rate + k * log(rate) - log_factorial(k)) return k;
    }
}

int64_t poissons(const Array *args) {
    Array out = args[1], rates = args[2];
    if (!floats_fit(rates, out, 0, MOST_RATE)) return REFUSED;
    Stream s = open_stream(args[0]);
    double prepared = 0;
    Hat hat = {0};
    for (ptrdiff_t i = 0; i < out.length;) {
        double rate = float_at(rates, i);
        if (is_small(rate)) {
            Stream lent = s;
            i = small_poissons(&lent, out, rates, i), s = lent;
        } else if (rate == 0) {
            out.ints[i++] = 0;
        } else {
            if (rate != prepared) prepared = rate, hat = hat_for(rate);
            out.ints[i++] = next_by_ptrs(&s, rate, hat);
        }
    }
    return close_stream(&s, args[0]);
}
