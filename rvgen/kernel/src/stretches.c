/* Where two bytes occur: `_stretches` of readers/formats/fast_path.py. What the bytes between them
 * mean is left to Python. */
#include "kernel.h"

#define SPAN 64
#define LOW_BITS (0x7f * EACH_BYTE)

/* A top bit in each byte that is not zero; the other bits are noise. */
INLINE uint64_t filled(uint64_t word) { return ((word & LOW_BITS) + LOW_BITS) | word; }

/* A bit for each of SPAN bytes that is one of the two. The product gathers a word's top bits. */
INLINE uint64_t places_of(const uint8_t *bytes, uint64_t one, uint64_t two) {
    uint64_t places = 0;
    for (int at = 0; at < SPAN; at += 8) {
        uint64_t word = word_at(bytes + at);
        uint64_t found = ~(filled(word ^ one) & filled(word ^ two)) & ~LOW_BITS;
        places |= (found * 0x0002040810204081u >> 56) << at;
    }
    return places;
}

/* The start and size of each stretch, with a row for each column. `marks` is the byte that ends the
 * last stretch of a line, and the one that ends the others. The data ends in SPAN spare bytes. */
int64_t stretches(const Array *args) {
    Array starts = args[0], sizes = args[1], data = args[2], marks = args[3], shape = args[4];
    if (marks.length != 2 || shape.length != 1 || sizes.length != starts.length) return REFUSED;
    ptrdiff_t width = shape.ints[0], line = 0, column = 0, start = 0;
    if (width < 1 || starts.length % width) return REFUSED;
    ptrdiff_t lines = starts.length / width;
    uint8_t line_end = marks.bytes[0];
    uint64_t one = line_end * EACH_BYTE, two = marks.bytes[1] * EACH_BYTE;
    for (ptrdiff_t from = 0; from + SPAN <= data.length; from += SPAN) {
        for (uint64_t left = places_of(data.bytes + from, one, two); left; left &= left - 1) {
            ptrdiff_t end = from + __builtin_ctzll(left), place = column * lines + line;
            bool last = ++column == width;
            if (line == lines || last != (data.bytes[end] == line_end)) return REFUSED;
            starts.ints[place] = start, sizes.ints[place] = end - start;
            start = end + 1, line += last, column = last ? 0 : column;
        }
    }
    return line == lines ? DONE : REFUSED;
}
