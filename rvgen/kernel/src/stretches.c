/* Where two bytes occur: `_stretches` of readers/formats/fast_path.py. What the bytes between them
 * mean is left to Python. */
#include "kernel.h"

#define SPAN 64

typedef uint8_t Bytes __attribute__((vector_size(16)));
typedef uint64_t Words __attribute__((vector_size(16)));

/* A bit for each of SPAN bytes that is one of the two. Each byte that is found keeps the bit of its
 * place in a word, and the product adds a word's bytes up. */
INLINE uint64_t places_of(const uint8_t *from, uint8_t one, uint8_t two) {
    uint64_t places = 0;
    for (int at = 0; at < SPAN; at += 16) {
        Bytes bytes;
        memcpy(&bytes, from + at, 16);
        Words found = (Words)((bytes == one) | (bytes == two)) & 0x8040201008040201u;
        places |= (found[0] * EACH_BYTE >> 56 | found[1] * EACH_BYTE >> 56 << 8) << at;
    }
    return places;
}

/* The start and size of each stretch, with a row for each column. `marks` is the byte that ends the
 * last stretch of a line, and the one that ends the others. The caller has counted the first, so
 * none can be anywhere else. The data ends in SPAN spare bytes. */
int64_t stretches(const Array *args) {
    Array starts = args[0], sizes = args[1], data = args[2], marks = args[3], shape = args[4];
    if (marks.length != 2 || shape.length != 1 || sizes.length != starts.length) return REFUSED;
    ptrdiff_t width = shape.ints[0], start = 0, from = -SPAN;
    if (width < 1 || starts.length % width) return REFUSED;
    ptrdiff_t lines = starts.length / width;
    uint8_t line_end = marks.bytes[0], other = marks.bytes[1];
    uint64_t left = 0; /* the marks still to come in the span that begins at `from` */
    for (ptrdiff_t line = 0; line < lines; line++) {
        for (ptrdiff_t place = line; place < starts.length; place += lines) {
            while (!left) {
                if ((from += SPAN) + SPAN > data.length) return REFUSED;
                left = places_of(data.bytes + from, line_end, other);
            }
            ptrdiff_t end = from + __builtin_ctzll(left);
            starts.ints[place] = start, sizes.ints[place] = end - start;
            start = end + 1, left &= left - 1;
        }
        if (data.bytes[start - 1] != line_end) return REFUSED;
    }
    return DONE;
}
