/* Counting for histograms: `Groups.counted` of reports/statistics/sorted_runs.py.
 *
 * A span where most values lie is cut into equal cells, and each cell into steps. A value's step
 * never falls as the value rises. So if it is strictly between the steps of a run's ends, the value
 * is in that run, and the ends need not be read: they would not stay in the processor's cache.
 */
#include <math.h>

#include "kernel.h"

#define MOST_CELLS (1 << 20)
#define STEPS 128
#define TILE 256

typedef struct {
    double first, last, scale;
} Span;

/* The steps before `end` lie inside the run, and those from `next` on inside the one after it. */
typedef struct {
    uint16_t run; /* the first that reaches the cell */
    uint8_t end, next;
} Cell;

/* Values beyond the span take its first or last step, and NaN the first. */
INLINE int32_t step_of(Span span, double x) {
    x = x > span.first ? x : span.first;
    x = x < span.last ? x : span.last;
    return (x - span.first) * span.scale;
}

/* These are found ahead, so that the processor knows early which counts will be written. */
INLINE void find_steps(int32_t *steps, Span span, const double *values, ptrdiff_t left) {
    for (ptrdiff_t i = 0; i < (left < TILE ? left : TILE); i++) steps[i] = step_of(span, values[i]);
}

INLINE uint8_t in_cell(int32_t step) { return step < 0 ? 0 : step < STEPS ? step : STEPS; }

static void fill_guide(Cell *guide, int32_t cells, Span span, Array lows, Array highs) {
    int32_t cell = 0;
    for (ptrdiff_t run = 0; run < lows.length; run++) {
        bool last = run + 1 == lows.length;
        int32_t low = step_of(span, lows.floats[run]), high = step_of(span, highs.floats[run]);
        int32_t next_low = last ? 0 : step_of(span, lows.floats[run + 1]);
        int32_t next_high = last ? 0 : step_of(span, highs.floats[run + 1]);
        for (; cell <= (last ? cells : high / STEPS); cell++) {
            int32_t start = cell * STEPS;
            guide[cell] = (Cell){
                .run = run,
                .end = low < start ? in_cell(high - start) : 0,
                .next = next_high >= start + STEPS ? in_cell(next_low + 1 - start) : STEPS,
            };
        }
    }
}

/* Add each value to the count of the run that it lies in, or else to `rest`; returns how many went
 * there. `sums` begins with a pivot, and gets the sums of the gaps from it and of their squares.
 * `room` is space for the guide, whose size sets the number of cells. */
int64_t count_in_runs(const Array *args) {
    Array counts = args[0], rest = args[1], sums = args[2], room = args[3], values = args[4];
    Array lows = args[5], highs = args[6], ends = args[7];
    ptrdiff_t cells = (room.length - 1) * (8 / sizeof(Cell)); /* and one to end the last */
    if (sums.length != 3 || cells < 1 || cells > MOST_CELLS) return REFUSED;
    if (!counts.length || counts.length > UINT16_MAX || rest.length < values.length) return REFUSED;
    if (ends.length != 2 || lows.length != counts.length || highs.length != counts.length)
        return REFUSED;
    double first = ends.floats[0], last = ends.floats[1];
    Span span = {first, last, (cells * STEPS - 1) / (last - first)};
    if (!(span.scale > 0 && span.scale < INFINITY)) return REFUSED;
    Cell *guide = room.data;
    fill_guide(guide, cells, span, lows, highs);
    ptrdiff_t left = 0;
    double pivot = sums.floats[0], gaps = 0, squares = 0;
    int32_t steps[TILE];
    for (ptrdiff_t i = 0; i < values.length; i++) {
        if (!LIKELY(i % TILE)) find_steps(steps, span, values.floats + i, values.length - i);
        double x = values.floats[i], gap = x - pivot;
        gaps += gap, squares += gap * gap;
        uint32_t step = steps[i % TILE];
        const Cell *cell = &guide[step / STEPS];
        step %= STEPS;
        /* The subtractions wrap, so this one test is step < end || step >= next. */
        if (LIKELY(step - cell->end >= (uint32_t)cell->next - cell->end)) {
            counts.ints[cell->run + (step >= cell->next)]++;
            continue;
        }
        ptrdiff_t run = first_reaching(highs.floats, cell->run, cell[1].run, x);
        if (x >= lows.floats[run] && x <= highs.floats[run]) counts.ints[run]++;
        else rest.floats[left++] = x;
    }
    sums.floats[1] = gaps, sums.floats[2] = squares;
    return left;
}
