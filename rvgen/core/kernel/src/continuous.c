/* Normal, exponential and gamma variates, all with scale 1. */
#include <float.h>

#include "ziggurat.h"

/* From row i, while each word lies in its layer's core; returns the row whose word does not. */
APART ptrdiff_t easy_normals(Stream *stream, Array out, ptrdiff_t i) {
    Stream s = inline_copy(*stream), next = s;
    while (i < out.length && LIKELY(in_normal_core(next_word(&next), &out.floats[i])))
        s = next, i++;
    *stream = s;
    return i;
}

int64_t normals(const Array *args) {
    Array out = args[1];
    Stream s = open_stream(args[0]);
    for (ptrdiff_t i = 0; i < out.length; i++) {
        Stream lent = s;
        if (!s.other) i = easy_normals(&lent, out, i), s = lent;
        if (i == out.length) break;
        out.floats[i] = next_normal(&s);
    }
    return close_stream(&s, args[0]);
}

int64_t exponentials(const Array *args) {
    Array out = args[1];
    Stream s = open_stream(args[0]);
    for (ptrdiff_t i = 0; i < out.length; i++) out.floats[i] = next_exponential(&s);
    return close_stream(&s, args[0]);
}

/* Below shape 1: rejection from a power of a uniform up to 1 - shape, with an exponential tail. */
INLINE double next_small_gamma(Stream *s, double shape) {
    for (;;) {
        double base = next_uniform(s), allowed = next_exponential(s);
        if (base > 1 - shape) {
            double excess = -log((1 - base) / shape);
            base = 1 - shape + shape * excess;
            allowed += excess;
        }
        double x = pow(base, 1 / shape);
        if (x <= allowed) return x;
    }
}

/* The last test below has a right side of at least -z^4 / (108 d min(root, 1)), and log u <= u - 1.
 * So this accepts only what that test would, with a margin far above its rounding, and spares most
 * of the logarithms that the paper's own squeeze leaves. */
INLINE bool surely_accepted(double z, double root, double u, double d) {
    double room = (1 - 1e-12 * d - u) * (108 * d), least = 0.5 * (root + 1 - fabs(root - 1));
    return root > 0 && (z * z) * (z * z) < room * least;
}

/* Above shape 1: Marsaglia and Tsang (2000), with their d = shape - 1/3 and c = 1 / sqrt(9d). */
INLINE double next_large_gamma(Stream *s, double d, double c) {
    for (;;) {
        double z = next_normal(s), root = 1 + c * z;
        if (root <= 0) continue;
        double v = root * root * root, u = next_uniform(s), square = z * z;
        if (LIKELY(surely_accepted(z, root, u, d))) return d * v;
        if (u < 1 - 0.0331 * square * square) return d * v;
        if (log(u) < 0.5 * z * z + d * (1 - v + log(v))) return d * v;
    }
}

/* The same from row i, while each first trial is accepted at once; returns the row that is not. */
APART ptrdiff_t easy_gammas(Stream *stream, Array out, ptrdiff_t i, double d, double c) {
    Stream s = inline_copy(*stream);
    for (double z; i < out.length; i++) {
        Stream next = s;
        if (!LIKELY(in_normal_core(next_word(&next), &z))) break;
        double root = 1 + c * z;
        if (!LIKELY(surely_accepted(z, root, next_uniform(&next), d))) break;
        out.floats[i] = d * (root * root * root);
        s = next;
    }
    *stream = s;
    return i;
}

int64_t gammas(const Array *args) {
    Array out = args[1], shapes = args[2];
    if (!floats_fit(shapes, out, 0, DBL_MAX)) return REFUSED;
    Stream s = open_stream(args[0]);
    double prepared = 0, d = 0, c = 0;
    for (ptrdiff_t i = 0; i < out.length; i++) {
        double shape = float_at(shapes, i);
        if (LIKELY(shape > 1)) {
            if (shape != prepared) {
                prepared = shape;
                d = shape - 1.0 / 3;
                c = 1 / sqrt(9 * d);
            }
            if (shapes.length == 1 && !s.other) {
                Stream lent = s;
                i = easy_gammas(&lent, out, i, d, c), s = lent;
                if (i == out.length) break;
            }
            out.floats[i] = next_large_gamma(&s, d, c);
        } else if (shape == 1) {
            out.floats[i] = next_exponential(&s);
        } else {
            out.floats[i] = shape == 0 ? 0 : next_small_gamma(&s, shape);
        }
    }
    return close_stream(&s, args[0]);
}
