/* From uniforms to positions, by tables that Python has built. Each loop checks its indices. */
#include "kernel.h"

INLINE bool is_uniform(double u) { return u >= 0 && u <= 1; }

/* As `GuideTable` in variates/methods/guide.py. */
int64_t guide_positions(const Array *args) {
    Array out = args[0], u = args[1], guide = args[2], steps = args[3];
    if (out.length != u.length || !guide.length) return REFUSED;
    double cells = guide.length - 1;
    for (ptrdiff_t row = 0; row < u.length; row++) {
        double value = u.floats[row];
        if (!is_uniform(value)) return REFUSED;
        ptrdiff_t cell = value * cells;
        int64_t position = guide.ints[cell];
        if (!LIKELY(position >= 0)) {
            if ((position = ~position) >= steps.length) return REFUSED;
            position += steps.floats[position] < value;
            if (position < steps.length && steps.floats[position] < value) {
                /* The next cell's first position ends the search. */
                int64_t end = cell < cells ? guide.ints[cell + 1] : steps.length;
                if ((end = end < 0 ? ~end : end) > steps.length) return REFUSED;
                position = first_reaching(steps.floats, position, end, value);
            }
        }
        out.ints[row] = position;
    }
    return DONE;
}

/* As `AliasTable` in variates/methods/alias.py. */
int64_t alias_positions(const Array *args) {
    Array out = args[0], u = args[1], heights = args[2], sides = args[3];
    ptrdiff_t size = heights.length;
    if (out.length != u.length || !size || sides.length != 2 * size) return REFUSED;
    for (ptrdiff_t row = 0; row < u.length; row++) {
        if (!is_uniform(u.floats[row])) return REFUSED;
        double scaled = u.floats[row] * size;
        ptrdiff_t column = scaled < size ? (ptrdiff_t)scaled : size - 1;
        out.ints[row] = sides.ints[2 * column + (scaled - column >= heights.floats[column])];
    }
    return DONE;
}

/* As `Jumps._loop` in variates/processes/families/chain_steps.py. Each path has an equal share of u. */
int64_t chain_states(const Array *args) {
    Array out = args[0], starts = args[1], u = args[2], firsts = args[3], reach = args[4];
    const int64_t *targets = args[5].ints;
    ptrdiff_t steps = u.length / (starts.length ?: 1), states = firsts.length - 1;
    if (out.length != u.length || steps * starts.length != u.length) return REFUSED;
    if (args[5].length != reach.length) return REFUSED;
    for (ptrdiff_t path = 0; path < starts.length; path++) {
        int64_t state = starts.ints[path];
        for (ptrdiff_t i = path * steps; i < (path + 1) * steps; i++) {
            if (state < 0 || state >= states) return REFUSED;
            int64_t first = firsts.ints[state], stop = firsts.ints[state + 1];
            if (first < 0 || first >= stop || stop > reach.length) return REFUSED;
            state = targets[first_reaching(reach.floats, first, stop - 1, u.floats[i])];
            out.ints[i] = state;
        }
    }
    return DONE;
}
