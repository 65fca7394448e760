/* Binomial counts, after Kachitvichyanukul and Schmeiser (1988): inversion up to a mean of 30,
 * and BTPE above. Both count the rarer outcome, so here p is at most 1/2. */
#include <math.h>

#include "stream.h"

#define MOST_INVERTED_MEAN 30
#define MOST_TRIALS ((int64_t)1 << 53)

typedef struct {
    int64_t n;
    double p, q, variance;
    bool inverted;
    /* Inversion starts again if rounding carries it past `limit`. */
    double chance_of_zero;
    int64_t limit;
    /* BTPE's hat is a triangle on [left, right], two parallelograms of height c above it, and two
     * exponential tails. p1 to p4 are the running totals of their areas. */
    int64_t mode;
    double middle, left, right, c, left_rate, right_rate, p1, p2, p3, p4;
} Binomial;

INLINE double tail_rate(double a) { return a * (1 + a / 2); }

/* Step 0. */
INLINE void prepare(Binomial *b, int64_t n, double p) {
    double q = 1 - p, mean = n * p, peak = mean + p;
    b->n = n, b->p = p, b->q = q, b->variance = mean * q;
    b->inverted = mean <= MOST_INVERTED_MEAN;
    if (b->inverted) {
        double far = mean + 10 * sqrt(b->variance + 1);
        b->chance_of_zero = exp(n * log1p(-p));
        b->limit = far < n ? far : n;
        return;
    }
    b->mode = peak;
    b->middle = b->mode + 0.5;
    b->p1 = (int64_t)(2.195 * sqrt(b->variance) - 4.6 * q) + 0.5;
    b->left = b->middle - b->p1;
    b->right = b->middle + b->p1;
    b->c = 0.134 + 20.5 / (15.3 + b->mode);
    b->left_rate = tail_rate((peak - b->left) / (peak - b->left * p));
    b->right_rate = tail_rate((b->right - peak) / (b->right * q));
    b->p2 = b->p1 * (1 + 2 * b->c);
    b->p3 = b->p2 + b->c / b->left_rate;
    b->p4 = b->p3 + b->c / b->right_rate;
}

INLINE int64_t next_by_inversion(Stream *s, const Binomial *b) {
    for (;;) {
        double u = next_uniform(s), mass = b->chance_of_zero;
        for (int64_t k = 0; k <= b->limit; k++) {
            if (u <= mass) return k;
            u -= mass;
            mass = (b->n - k) * b->p * mass / ((k + 1) * b->q);
        }
    }
}

/* What Stirling's formula leaves out of log Gamma(x). */
static double stirling_error(double x) {
    double square = x * x;
    return (13860 - (462 - (132 - (99 - 140 / square) / square) / square) / square) / x / 166320;
}

/* Step 5: whether v is at most f(y) / f(mode). */
static bool accepts(const Binomial *b, int64_t y, double v) {
    int64_t n = b->n, mode = b->mode;
    double k = y > mode ? y - mode : mode - y, variance = b->variance;
    if (k <= 20 || k >= variance / 2 - 1) { /* 5.1: multiply the ratio out */
        double odds = b->p / b->q, a = odds * (n + 1), ratio = 1;
        for (int64_t i = mode + 1; i <= y; i++) ratio *= a / i - odds;
        for (int64_t i = y + 1; i <= mode; i++) ratio /= a / i - odds;
        return v <= ratio;
    }
    /* 5.2: squeeze its logarithm round the normal's */
    double normal = -k * k / (2 * variance), log_v = log(v);
    double slack = k / variance * ((k * (k / 3 + 0.625) + 1.0 / 6) / variance + 0.5);
    if (log_v < normal - slack) return true;
    if (log_v > normal + slack) return false;
    /* 5.3: the paper adds all four errors, but y! and (n - y)! divide, so theirs are subtracted. */
    double x = y + 1.0, f = mode + 1.0, z = n + 1.0 - mode, w = n - y + 1.0;
    return log_v <= b->middle * log(f / x) + (n - mode + 0.5) * log(z / w) +
                        (y - mode) * log(w * b->p / (x * b->q)) + stirling_error(f) +
                        stirling_error(z) - stirling_error(x) - stirling_error(w);
}

INLINE int64_t next_by_btpe(Stream *s, const Binomial *b) {
    for (;;) {
        double u = next_uniform(s) * b->p4, v = next_uniform(s), x;
        if (u <= b->p1) return b->middle - b->p1 * v + u; /* 1: the triangle */
        if (u <= b->p2) {                                 /* 2: the parallelograms */
            x = b->left + (u - b->p1) / b->c;
            v = v * b->c + 1 - fabs(b->mode - x + 0.5) / b->p1;
            if (v > 1) continue;
        } else if (u <= b->p3) { /* 3: the left tail */
            x = b->left + log(v) / b->left_rate;
            if (x < 0) continue;
            v = v * (u - b->p2) * b->left_rate;
        } else { /* 4: the right tail */
            x = b->right - log(v) / b->right_rate;
            if (floor(x) > b->n) continue;
            v = v * (u - b->p3) * b->right_rate;
        }
        if (accepts(b, x, v)) return x;
    }
}

int64_t binomials(const Array *args) {
    Array out = args[1], trials = args[2], chances = args[3];
    if (!ints_fit(trials, out, 0, MOST_TRIALS) || !floats_fit(chances, out, 0, 1)) return REFUSED;
    Stream s = open_stream(args[0]);
    Binomial b = {0};
    for (ptrdiff_t i = 0; i < out.length; i++) {
        int64_t n = int_at(trials, i), count = 0;
        double p = float_at(chances, i), rarer = p > 0.5 ? 1 - p : p;
        if (n > 0 && p > 0) {
            if (n != b.n || rarer != b.p) prepare(&b, n, rarer);
            count = b.inverted ? next_by_inversion(&s, &b) : next_by_btpe(&s, &b);
        }
        out.ints[i] = p > 0.5 ? n - count : count;
    }
    return close_stream(&s, args[0]);
}
