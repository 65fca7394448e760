/* Poisson counts: a product of uniforms below rate 10, and from there Hormann's (1993) PTRS. */
#include <math.h>

#include "stream.h"

#define LEAST_PTRS_RATE 10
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

INLINE int64_t next_by_product(Stream *s, double chance_of_zero) {
    int64_t count = 0;
    for (double product = next_uniform(s); product > chance_of_zero; product *= next_uniform(s))
        count++;
    return count;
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
    // The output first holds each row's chance of zero. Worked out in the loop below, exp would
    // hold it up after each branch that the processor guesses wrong.
    for (ptrdiff_t i = 0; out.length && i < rates.length; i++)
        out.floats[i] = rates.floats[i] < LEAST_PTRS_RATE ? exp(-rates.floats[i]) : 0;
    double prepared = 0, chance_of_zero = 1;
    Hat hat = {0};
    for (ptrdiff_t i = 0; i < out.length; i++) {
        double rate = float_at(rates, i);
        if (rate >= LEAST_PTRS_RATE) {
            if (rate != prepared) hat = hat_for(rate);
            out.ints[i] = next_by_ptrs(&s, rate, hat);
        } else {
            if (rate != prepared) chance_of_zero = out.floats[i];
            out.ints[i] = rate == 0 ? 0 : next_by_product(&s, chance_of_zero);
        }
        prepared = rate;
    }
    return close_stream(&s, args[0]);
}
