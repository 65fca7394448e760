/* Numbers as cells of text (see cells.c). Integers are written here, and floats by orjson. */
#include "kernel.h"

#define EIGHT_DIGITS 100000000u
#define FEW 1024       /* a column of integers from 0 to below this is looked up */
#define NUMBER_SLOT 24 /* holds any float, and any integer with the spare bytes of its last word */

/* The eight digits of a number below 10^8, one in each byte. All halves are split at once, by 10^4,
 * 100 and 10. The products and shifts divide exactly in these ranges. */
INLINE uint64_t digits_of(uint32_t value) {
    uint64_t fours = value / 10000 | (uint64_t)(value % 10000) << 32;
    uint64_t hundreds = (fours * 5243 >> 19) & 0x0000007F0000007Fu;
    uint64_t twos = hundreds | (fours - 100 * hundreds) << 16;
    uint64_t tens = (twos * 103 >> 10) & 0x000F000F000F000Fu;
    return tens | (twos - 10 * tens) << 8;
}

/* Write eight bytes, and return the end of the digits among them. */
INLINE uint8_t *put_digits(uint8_t *to, uint32_t value, bool first) {
    uint64_t digits = digits_of(value);
    int zeros = first ? __builtin_ctzll(digits | 1ull << 56) / 8 : 0;
    uint64_t text = (digits + '0' * EACH_BYTE) >> 8 * zeros;
    memcpy(to, &text, 8);
    return to + 8 - zeros;
}

/* Signed integers in decimal. Slots of 9 bytes serve for those of up to eight digits. */
int64_t integer_cells(const Array *args) {
    Array slots = args[0], lengths = args[1], values = args[2];
    ptrdiff_t width = slots.length / (values.length ?: 1);
    if (lengths.length != values.length || width < 9) return REFUSED;
    if (values.length > FEW && bits_in(values) < FEW) {
        uint8_t texts[FEW][8], sizes[FEW];
        for (int i = 0; i < FEW; i++) sizes[i] = put_digits(texts[i], i, true) - texts[i];
        for (ptrdiff_t row = 0; row < values.length; row++) {
            int64_t value = values.ints[row];
            memcpy(slots.bytes + row * width, texts[value], 8);
            lengths.ints[row] = sizes[value];
        }
        return DONE;
    }
    for (ptrdiff_t row = 0; row < values.length; row++) {
        bool negative = values.ints[row] < 0;
        uint64_t size = negative ? -values.words[row] : values.words[row];
        uint8_t *slot = slots.bytes + row * width, *end = slot + negative;
        *slot = '-';
        if (size < EIGHT_DIGITS) {
            end = put_digits(end, size, true);
        } else {
            if (width < NUMBER_SLOT) return REFUSED;
            uint64_t high = size / EIGHT_DIGITS, top = high / EIGHT_DIGITS;
            if (top) end = put_digits(end, top, true);
            end = put_digits(end, high % EIGHT_DIGITS, !top);
            end = put_digits(end, size % EIGHT_DIGITS, false);
        }
        lengths.ints[row] = end - slot;
    }
    return DONE;
}

/* How many bytes of a word come before its first comma; 8 if it has none. */
INLINE int before_comma(uint64_t word) {
    word ^= ',' * EACH_BYTE;
    uint64_t marks = (word - EACH_BYTE) & ~word & 0x80 * EACH_BYTE;
    return marks ? __builtin_ctzll(marks) / 8 : 8;
}

/* The items of a JSON array of numbers, as many as there are lengths. */
int64_t split_numbers(const Array *args) {
    Array slots = args[0], lengths = args[1], text = args[2];
    if (slots.length != lengths.length * NUMBER_SLOT) return REFUSED;
    ptrdiff_t start = 1, end = text.length - 1;
    for (ptrdiff_t row = 0; row < lengths.length; row++) {
        uint8_t last[NUMBER_SLOT];
        const uint8_t *item = text.bytes + start;
        if (start >= end) return REFUSED;
        if (start + NUMBER_SLOT > end)
            item = memcpy(memset(last, ',', sizeof last), item, end - start);
        int one = before_comma(word_at(item)), two = before_comma(word_at(item + 8));
        int length = one < 8 ? one : two < 8 ? 8 + two : 16 + before_comma(word_at(item + 16));
        memcpy(slots.bytes + row * NUMBER_SLOT, item, NUMBER_SLOT);
        lengths.ints[row] = length;
        start += length + 1;
        if (length == NUMBER_SLOT && start <= end && text.bytes[start - 1] != ',') return REFUSED;
    }
    return start == text.length ? DONE : REFUSED;
}
