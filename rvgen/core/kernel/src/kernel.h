/* What every loop of the kernel is given, and the list of loops.
 *
 * To add a loop, write `int64_t name(const Array *args)` in a .c file of this folder and add a
 * line to LOOPS. Python then calls it as `kernel.loops.name(...)`. A loop runs without the GIL,
 * so it touches no Python object and writes only into the arrays that it is given.
 */
#pragma once
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

/* Each letter stands for one argument, a contiguous array, and a capital for one that is written:
 * d for float64, q for 64-bit integers, b for the bytes of any array. An e is an engine (stream.h).
 * The letters after a + may repeat, and the last argument is followed by a length of NO_MORE.
 * A sampler takes an engine, its output, and parameters with one value or one for each row. */
#define LOOPS(LOOP)                 \
    LOOP(sources, "")               \
    LOOP(join_cells, "BQqqq+bq")    \
    LOOP(measure_cells, "Qb")       \
    LOOP(integer_cells, "BQq")      \
    LOOP(split_numbers, "BQb")      \
    LOOP(guide_positions, "Qdqd")   \
    LOOP(alias_positions, "Qddq")   \
    LOOP(chain_states, "Qqdqdq")    \
    LOOP(count_in_runs, "QDDQdddd") \
    LOOP(serve, "DDDQddd")          \
    LOOP(seed_pcg, "Qb")            \
    LOOP(uniforms, "eD")            \
    LOOP(integers, "eQqq")          \
    LOOP(shuffle, "eQ")             \
    LOOP(normals, "eD")             \
    LOOP(exponentials, "eD")        \
    LOOP(gammas, "eDd")             \
    LOOP(poissons, "eQd")           \
    LOOP(binomials, "eQqd")         \
    LOOP(hypergeometrics, "eQqqq")

typedef struct {
    union {
        void *data;
        double *floats;
        int64_t *ints;
        uint64_t *words;
        uint8_t *bytes;
    };
    ptrdiff_t length; /* in items */
} Array;

#define DECLARE(name, letters) int64_t name(const Array *args);
LOOPS(DECLARE)

/* A loop returns a number for Python. REFUSED says that an argument was bad: a sampler has then
 * drawn nothing, and what another loop has written is of no use. */
enum { DONE = 0, REFUSED = -1 };
enum { NO_MORE = -1 };

#define INLINE static inline __attribute__((always_inline))
/* A hot loop that calls nothing is kept apart from code that does, so that it has the registers. */
#define APART static __attribute__((noinline))
#define LIKELY(condition) __builtin_expect(!!(condition), 1)

/* A parameter's value in a row. */
INLINE double float_at(Array a, ptrdiff_t row) { return a.floats[a.length == 1 ? 0 : row]; }
INLINE int64_t int_at(Array a, ptrdiff_t row) { return a.ints[a.length == 1 ? 0 : row]; }

INLINE bool fits(Array parameter, Array out) {
    return parameter.length == 1 || parameter.length == out.length;
}

/* Whether a parameter fits the output and lies within these limits. NaN does not. */
INLINE bool floats_fit(Array a, Array out, double least, double most) {
    bool good = fits(a, out);
    for (ptrdiff_t i = 0; i < a.length; i++) good &= (a.floats[i] >= least) & (a.floats[i] <= most);
    return good;
}

INLINE bool ints_fit(Array a, Array out, int64_t least, int64_t most) {
    bool good = fits(a, out);
    for (ptrdiff_t i = 0; i < a.length; i++) good &= (a.ints[i] >= least) & (a.ints[i] <= most);
    return good;
}

/* Every bit that is set in some item. No item is greater, taken without its sign. */
INLINE uint64_t bits_in(Array a) {
    uint64_t bits = 0;
    for (ptrdiff_t i = 0; i < a.length; i++) bits |= a.words[i];
    return bits;
}

#define EACH_BYTE 0x0101010101010101u

/* Eight bytes from any address, the first of them lowest. */
INLINE uint64_t word_at(const uint8_t *bytes) {
    _Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "text is handled in words");
    uint64_t word;
    memcpy(&word, bytes, 8);
    return word;
}

/* The first position from `low` whose step reaches u, of steps that rise, or else `high`. */
INLINE ptrdiff_t first_reaching(const double *steps, ptrdiff_t low, ptrdiff_t high, double u) {
    if (low >= high) return high;
    for (ptrdiff_t left = high - low, half; (half = left / 2); left -= half)
        low += half * (steps[low + half - 1] < u);
    return low + (steps[low] < u);
}
