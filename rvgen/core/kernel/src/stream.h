/* Random bits: PCG64DXSM (O'Neill) inline, or any NumPy bit generator through its C interface.
 *
 * A sampler opens a Stream as a local variable, and closes it at the end. So that it can stay in
 * registers, only INLINE functions get its address, and others are lent a copy.
 *
 * Seeded values rest on the order of every floating-point operation in the samplers. Do not
 * rearrange a formula, even into one that is equal on paper.
 */
#pragma once
#include "kernel.h"

typedef unsigned __int128 uint128;

/* The layout of NumPy's public bitgen_t. */
typedef struct {
    void *state;
    uint64_t (*word)(void *);
    uint32_t (*half)(void *);
    double (*uniform)(void *);
} BitGenerator;

/* An engine argument is a bit generator's capsule, or an array of these words for PCG64DXSM. */
enum { STATE_HIGH, STATE_LOW, INCREMENT_HIGH, INCREMENT_LOW, HAS_SPARE, SPARE, PCG_WORDS };

typedef struct {
    const BitGenerator *other; /* NULL when PCG64DXSM runs inline */
    /* Halves, because GCC keeps a 128-bit variable in memory. */
    uint64_t high, low, increment_high, increment_low;
    bool has_spare; /* whether the upper half of the last word is still to be used */
    uint32_t spare;
} Stream;

INLINE Stream open_stream(Array engine) {
    if (engine.length != PCG_WORDS) return (Stream){.other = engine.data};
    const uint64_t *w = engine.words;
    return (Stream){
        .high = w[STATE_HIGH],
        .low = w[STATE_LOW],
        .increment_high = w[INCREMENT_HIGH],
        .increment_low = w[INCREMENT_LOW],
        .has_spare = w[HAS_SPARE],
        .spare = w[SPARE],
    };
}

INLINE int64_t close_stream(const Stream *s, Array engine) {
    if (!s->other) {
        engine.words[STATE_LOW] = s->low;
        engine.words[STATE_HIGH] = s->high;
        engine.words[HAS_SPARE] = s->has_spare;
        engine.words[SPARE] = s->spare;
    }
    return DONE;
}

/* A copy of a stream that runs inline, in which the compiler sees that no step is a call. */
INLINE Stream inline_copy(Stream s) {
    s.other = NULL;
    return s;
}

INLINE uint64_t next_word(Stream *s) {
    if (!LIKELY(!s->other)) return s->other->word(s->other->state);
    const uint64_t multiplier = 0xda942042e4dd58b5;
    uint64_t high = s->high, low = s->low;
    /* state = state * multiplier + increment, modulo 2^128. In this order, the next step waits for
     * only one product and one sum. */
    uint128 sum = (uint128)low * multiplier + ((uint128)s->increment_high << 64 | s->increment_low);
    s->low = sum;
    s->high = (uint64_t)(sum >> 64) + high * multiplier;
    high = (high ^ high >> 32) * multiplier;
    return (high ^ high >> 48) * (low | 1);
}

INLINE uint32_t next_half(Stream *s) {
    if (!LIKELY(!s->other)) return s->other->half(s->other->state);
    s->has_spare = !s->has_spare;
    if (!s->has_spare) return s->spare;
    uint64_t word = next_word(s);
    s->spare = word >> 32;
    return word;
}

/* A multiple of 2^-53 in [0, 1). */
INLINE double next_uniform(Stream *s) {
    if (!LIKELY(!s->other)) return s->other->uniform(s->other->state);
    return (int64_t)(next_word(s) >> 11) * 0x1p-53;
}

/* As many bits as `most` has, which is not 0. The result may exceed it. */
INLINE uint64_t next_bits_of(Stream *s, uint64_t most) {
    return (most > UINT32_MAX ? next_word(s) : next_half(s)) & UINT64_MAX >> __builtin_clzll(most);
}
