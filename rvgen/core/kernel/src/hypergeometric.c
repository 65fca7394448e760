/* The good items among those drawn from an urn: item by item where under 10 are drawn or left,
 * and otherwise by Stadlober's (1989) ratio of uniforms, HRUA. */
#include <math.h>

#include "constants.h"
#include "stream.h"

#define LEAST_HRUA_DRAWS 10
#define MOST_ITEMS 999999999 /* of each kind; past it the log-factorials lose too many digits */

INLINE int64_t least(int64_t a, int64_t b) { return a < b ? a : b; }

static double log_factorial(int64_t k) {
    const double half_log_two_pi = 0.9189385332046728;
    if ((size_t)k < sizeof LOG_FACTORIAL / sizeof *LOG_FACTORIAL) return LOG_FACTORIAL[k];
    double x = k;
    return (x + 0.5) * log(x) - x + (half_log_two_pi + 1 / x * (1.0 / 12 - 1 / (360 * x * x)));
}

INLINE int64_t next_by_items(Stream *s, int64_t good, int64_t total, int64_t draws) {
    int64_t found = 0;
    while (draws > 0 && found < good) {
        if (good - found == total) return found + draws;
        /* The good items come first. A number past the last item draws none. */
        int64_t item = next_bits_of(s, total - 1), drawn = item < total;
        found += item < good - found;
        draws -= drawn;
        total -= drawn;
    }
    return found;
}

/* HRUA counts the rarer kind, in at most half of the urn. */
typedef struct {
    int64_t rare, common, draws;
    double centre, width, end, at_mode;
} Urn;

/* Minus the logarithm of the chance of k, but for a constant. */
INLINE double surprise(const Urn *urn, int64_t k) {
    return log_factorial(k) + log_factorial(urn->rare - k) + log_factorial(urn->draws - k) +
           log_factorial(urn->common - urn->draws + k);
}

static Urn urn_of(int64_t rare, int64_t common, int64_t draws) {
    Urn urn = {.rare = rare, .common = common, .draws = draws};
    double total = rare + common, p = rare / total, q = common / total;
    double spread = sqrt((total - draws) * draws * p * q / (total - 1) + 0.5);
    urn.centre = draws * p + 0.5;
    urn.width = 1.7155277699214135 * spread + 0.8989161620588988; /* sqrt(8/e), 3 - sqrt(12/e) */
    urn.end = least(least(draws, rare) + 1, urn.centre + 16 * spread);
    urn.at_mode = surprise(&urn, (draws + 1.0) * (rare + 1) / (total + 2));
    return urn;
}

INLINE int64_t next_by_hrua(Stream *s, const Urn *urn) {
    for (;;) {
        double u = next_uniform(s), v = next_uniform(s);
        double x = urn->centre + urn->width * (v - 0.5) / u;
        if (!(x >= 0 && x < urn->end)) continue;
        /* Accept if 2 log u <= t. Two bounds on the logarithm settle most trials. */
        double t = urn->at_mode - surprise(urn, x);
        if (u * (4 - u) - 3 <= t || (u * (u - t) < 1 && 2 * log(u) <= t)) return x;
    }
}

int64_t hypergeometrics(const Array *args) {
    Array out = args[1], goods = args[2], bads = args[3], samples = args[4];
    if (!ints_fit(goods, out, 0, MOST_ITEMS) || !ints_fit(bads, out, 0, MOST_ITEMS) ||
        !ints_fit(samples, out, 0, INT64_MAX))
        return REFUSED;
    for (ptrdiff_t i = 0; i < out.length; i++)
        if (int_at(samples, i) > int_at(goods, i) + int_at(bads, i)) return REFUSED;
    Stream s = open_stream(args[0]);
    Urn urn = {0};
    for (ptrdiff_t i = 0; i < out.length; i++) {
        int64_t good = int_at(goods, i), bad = int_at(bads, i), sample = int_at(samples, i);
        /* Past half of the urn, draw the items that are left behind. */
        int64_t total = good + bad, draws = least(sample, total - sample), found;
        if (draws < LEAST_HRUA_DRAWS) {
            found = next_by_items(&s, good, total, draws);
        } else {
            int64_t rare = least(good, bad), common = total - rare;
            if (rare != urn.rare || common != urn.common || draws != urn.draws)
                urn = urn_of(rare, common, draws);
            found = next_by_hrua(&s, &urn);
            if (good > bad) found = draws - found;
        }
        out.ints[i] = draws < sample ? good - found : found;
    }
    return close_stream(&s, args[0]);
}
