/* Normals and exponentials by the ziggurat of Marsaglia and Tsang (2000), with 256 layers.
 *
 * One word picks a layer and a position along it. A position in the layer's core lies under the
 * density for certain. Past the core, layer 0 stands for the tail, and the others test a wedge.
 */
#pragma once
#include <math.h>

#include "constants.h"
#include "stream.h"

INLINE double wedge_height(Stream *s, const double *heights, int layer) {
    return (heights[layer - 1] - heights[layer]) * next_uniform(s) + heights[layer];
}

/* Marsaglia (1964). */
INLINE double next_normal_tail(Stream *s) {
    for (;;) {
        double excess = -(1 / NORMAL_TAIL) * log1p(-next_uniform(s));
        double exponential = -log1p(-next_uniform(s));
        if (2 * exponential > excess * excess) return NORMAL_TAIL + excess;
    }
}

INLINE int64_t normal_position(uint64_t word) { return word << 3 >> 12; }

/* Whether the word's point, x, lies in its layer's core. */
INLINE bool in_normal_core(uint64_t word, double *x) {
    /* The bit above the layer is the sign: it picks a negated width, which spares a branch. */
    *x = normal_position(word) * NORMAL_WIDTH[word & 511];
    return normal_position(word) < NORMAL_CORE[word & 255];
}

INLINE double next_normal(Stream *s) {
    for (;;) {
        uint64_t word = next_word(s);
        int layer = word & 255;
        double x;
        if (LIKELY(in_normal_core(word, &x))) return x;
        if (layer == 0) return (normal_position(word) & 256 ? -1 : 1) * next_normal_tail(s);
        if (wedge_height(s, NORMAL_HEIGHT, layer) < exp(-0.5 * x * x)) return x;
    }
}

INLINE double next_exponential(Stream *s) {
    for (;;) {
        uint64_t word = next_word(s);
        int layer = word >> 3 & 255;
        int64_t position = word >> 11;
        double x = position * EXPONENTIAL_WIDTH[layer];
        if (LIKELY(position < EXPONENTIAL_CORE[layer])) return x;
        if (layer == 0) return EXPONENTIAL_TAIL - log1p(-next_uniform(s));
        if (wedge_height(s, EXPONENTIAL_HEIGHT, layer) < exp(-x)) return x;
    }
}
