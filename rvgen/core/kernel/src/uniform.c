/* Uniform floats, integers and orders. */
#include "stream.h"

int64_t uniforms(const Array *args) {
    Array out = args[1];
    Stream s = open_stream(args[0]);
    for (ptrdiff_t i = 0; i < out.length; i++) out.floats[i] = next_uniform(&s);
    return close_stream(&s, args[0]);
}

/* From 0 to `most`, by Lemire (2019): the upper half of bits * count, unless the lower half falls
 * among the 2^width mod count values that would favour some results. */
INLINE uint64_t next_bounded(Stream *s, uint64_t most) {
    uint64_t count = most + 1;
    if (most == 0) return 0;
    if (most == UINT64_MAX) return next_word(s);
    while (most <= UINT32_MAX) {
        uint64_t product = next_half(s) * count;
        uint32_t lower = product;
        if (LIKELY(lower >= count) || lower >= (UINT32_MAX - most) % count) return product >> 32;
    }
    for (;;) {
        uint128 product = (uint128)next_word(s) * count;
        uint64_t lower = product;
        if (LIKELY(lower >= count) || lower >= -count % count) return product >> 64;
    }
}

/* The same from both halves of each word, from row i until one is rejected; returns that row. */
INLINE ptrdiff_t by_pairs(Stream *s, Array out, ptrdiff_t i, uint64_t first, uint32_t count) {
    uint32_t rejected = -count % count;
    for (; i + 1 < out.length; i += 2) {
        Stream next = *s;
        uint64_t word = next_word(&next);
        uint64_t one = (word & UINT32_MAX) * count, two = (word >> 32) * count;
        if (!LIKELY((uint32_t)one >= rejected && (uint32_t)two >= rejected)) break;
        out.words[i] = first + (one >> 32), out.words[i + 1] = first + (two >> 32);
        *s = next, s->spare = word >> 32;
    }
    return i;
}

/* From `low` to `high`, both included. The sums wrap, so the same bits serve int64 and uint64. */
int64_t integers(const Array *args) {
    Array out = args[1], low = args[2], high = args[3];
    if (!fits(low, out) || !fits(high, out)) return REFUSED;
    Stream s = open_stream(args[0]);
    if (low.length == 1 && high.length == 1) {
        uint64_t first = low.words[0], most = high.words[0] - first;
        bool halves = !s.other && most && most < 1 << 28; /* so that few are rejected */
        for (ptrdiff_t i = 0; i < out.length;) {
            if (halves && !s.has_spare) i = by_pairs(&s, out, i, first, most + 1);
            if (i < out.length) out.words[i++] = first + next_bounded(&s, most);
        }
    } else {
        for (ptrdiff_t i = 0; i < out.length; i++) {
            uint64_t first = int_at(low, i);
            out.words[i] = first + next_bounded(&s, int_at(high, i) - first);
        }
    }
    return close_stream(&s, args[0]);
}

/* Durstenfeld's (1964) form of the Fisher-Yates shuffle, from the last item down. */
int64_t shuffle(const Array *args) {
    Array items = args[1];
    Stream s = open_stream(args[0]);
    for (ptrdiff_t last = items.length - 1; last > 0;) {
        /* A number past the last item swaps it with itself, which is quicker than a branch. */
        ptrdiff_t drawn = next_bits_of(&s, last), chosen = drawn < last ? drawn : last;
        uint64_t item = items.words[chosen];
        items.words[chosen] = items.words[last];
        items.words[last] = item;
        last -= drawn <= last;
    }
    return close_stream(&s, args[0]);
}
