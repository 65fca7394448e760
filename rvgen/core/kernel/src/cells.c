/* Cells of text, as in core/byte_slots.py: a slot of one width for each row, and how many of its
 * bytes count. Copies are of a fixed size, padding and all, so that no branch hangs on a length. */
#include "kernel.h"

#define MOVE 32       /* most cells are no longer */
#define LONG_SLOT 128 /* past this width, a call costs little beside the copying */

/* As memcpy, in overlapping moves that need no call. */
INLINE void copy(uint8_t *to, const uint8_t *from, ptrdiff_t size) {
    if (size > LONG_SLOT) {
        memcpy(to, from, size);
    } else if (size >= 16) {
        memcpy(to, from, 16), memcpy(to + size - 16, from + size - 16, 16);
        if (size > 32) memcpy(to + 16, from + 16, 16);
        if (size > 48) memcpy(to + 32, from + 32, 16);
        if (size > 64) memcpy(to + 48, from + 48, size - 64);
    } else if (size >= 8) {
        memcpy(to, from, 8), memcpy(to + size - 8, from + size - 8, 8);
    } else if (size >= 4) {
        memcpy(to, from, 4), memcpy(to + size - 4, from + size - 4, 4);
    } else if (size) {
        to[0] = from[0], to[size / 2] = from[size / 2], to[size - 1] = from[size - 1];
    }
}

INLINE bool within(int64_t value, int64_t most) { return (uint64_t)value <= (uint64_t)most; }

/* Add a row's pieces at `end`, and return the new end. If they are `easy`, each is known to fit a
 * move, with room for the whole move on both sides. What is copied beyond one, the next covers. */
INLINE ptrdiff_t join_row(const Array *args, ptrdiff_t row, ptrdiff_t end, bool easy) {
    Array out = args[0], steps = args[3], joints = args[4];
    for (ptrdiff_t i = 0; i < steps.length; i++) {
        Array slots = args[5 + 2 * i];
        ptrdiff_t from = row * steps.ints[i], length = int_at(args[6 + 2 * i], row);
        uint64_t joint = joints.words[i];
        ptrdiff_t more = joint >> 56, room = out.length - end;
        if (easy || (within(length, MOVE) && from + MOVE <= slots.length && room >= MOVE + 8)) {
            memcpy(out.bytes + end, slots.bytes + from, MOVE);
            memcpy(out.bytes + end + length, &joint, 8);
        } else if (within(length, slots.length - from) && length + more <= room) {
            copy(out.bytes + end, slots.bytes + from, length);
            copy(out.bytes + end + length, &joints.bytes[8 * i], more);
        } else {
            return REFUSED;
        }
        end += length + more;
    }
    return end;
}

/* Each row's cells side by side; returns where the last row ends. A row starts `stride` bytes after
 * the start of the one before, or at its end if that is 0. A piece is slots and lengths. Its step
 * is the width of a slot, or 0 if one slot stands for every row. Its joint is a text to put after
 * it in every row: up to seven bytes, and their number in the eighth. */
int64_t join_cells(const Array *args) {
    Array out = args[0], totals = args[1], steps = args[3], joints = args[4];
    ptrdiff_t count = 0, end = 0, easy_rows = totals.length;
    if (args[2].length != 1 || !totals.length || joints.length != steps.length) return REFUSED;
    ptrdiff_t stride = args[2].ints[0];
    if (!within(stride, out.length / totals.length) || bits_in(joints) >> 56 > 7) return REFUSED;
    for (const Array *piece = args + 5; piece->length != NO_MORE; piece += 2, count++) {
        if (count == steps.length || !fits(piece[1], totals)) return REFUSED;
        ptrdiff_t step = steps.ints[count], spare = piece->length - MOVE;
        if (!within(step, piece->length / totals.length)) return REFUSED;
        if (spare < 0 || bits_in(piece[1]) >= MOVE) easy_rows = 0;
        else if (step && spare / step < easy_rows) easy_rows = spare / step;
    }
    if (count != steps.length) return REFUSED;
    for (ptrdiff_t row = 0; row < totals.length && end != REFUSED; row++) {
        ptrdiff_t start = stride ? row * stride : end;
        bool easy = row < easy_rows && start + count * (MOVE + 8) <= out.length;
        end = LIKELY(easy) ? join_row(args, row, start, true) : join_row(args, row, start, false);
        totals.ints[row] = end - start;
    }
    return end;
}

/* The length of each text without the zeros at its end. */
int64_t measure_cells(const Array *args) {
    Array lengths = args[0], slots = args[1];
    ptrdiff_t width = slots.length / (lengths.length ?: 1);
    if (width < 8) return REFUSED;
    for (ptrdiff_t row = 0; row < lengths.length; row++) {
        const uint8_t *slot = slots.bytes + row * width;
        ptrdiff_t last = 0; /* where the last word begins that is not all zeros */
        for (ptrdiff_t at = 8; at < width - 8; at += 8) last = word_at(slot + at) ? at : last;
        last += (width - 8 - last) * (word_at(slot + width - 8) != 0);
        uint64_t word = word_at(slot + last);
        lengths.ints[row] = last + (word != 0) + (63 - __builtin_clzll(word | 1)) / 8;
    }
    return DONE;
}
