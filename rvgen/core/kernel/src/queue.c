/* A queue with several servers or limited room: `serve` of processes/families/queue_waits.py,
 * which explains the steps. Each sum is made in the same order here. */
#include <math.h>

#include "kernel.h"

typedef struct {
    double time, rest, since;
} Event;

/* The order of Python's tuples. Ties are rare, or else usual, so that branch is well guessed. */
INLINE bool earlier(Event a, Event b) {
    if (LIKELY(a.time != b.time)) return a.time < b.time;
    return a.rest != b.rest ? a.rest < b.rest : a.since < b.since;
}

INLINE Event later_by(Event event, double step) {
    double total = event.time + step, part = total - event.time;
    double rest = event.rest + ((event.time - (total - part)) + (step - part)), time = total + rest;
    return (Event){time, rest - (time - total), event.since};
}

INLINE double wait_for(Event event, Event now) {
    return (event.time - now.time) + (event.rest - now.rest);
}

/* Fill a hole in a heap, moving the event up as far as it belongs. */
INLINE void lift(Event *heap, ptrdiff_t hole, Event event) {
    for (; hole && earlier(event, heap[(hole - 1) / 2]); hole = (hole - 1) / 2)
        heap[hole] = heap[(hole - 1) / 2];
    heap[hole] = event;
}

INLINE void replace_first(Event *heap, ptrdiff_t size, Event event) {
    ptrdiff_t hole = 0;
    for (ptrdiff_t child; (child = 2 * hole + 1) < size; hole = child) {
        if (child + 1 < size) child += earlier(heap[child + 1], heap[child]);
        if (!earlier(heap[child], event)) break;
        heap[hole] = heap[child];
    }
    heap[hole] = event;
}

INLINE Event counted_from(Event now, Event event, bool exact) {
    event.since -= now.time;
    if (exact) return later_by(later_by(event, -now.time), -now.rest);
    return (Event){event.time - now.time, 0, event.since};
}

/* `sizes` says how many events the heap and the line of starts hold, and is updated. Each has space
 * for as many more as may come. */
int64_t serve(const Array *args) {
    Array waits = args[0], sizes = args[3], gaps = args[4], services = args[5], settings = args[6];
    if (sizes.length != 2 || settings.length != 4) return REFUSED;
    if (gaps.length != waits.length || services.length != waits.length) return REFUSED;
    Event *heap = args[1].data, *line = args[2].data, now = {0};
    ptrdiff_t most_used = args[1].length / 3, most_lined = args[2].length / 3;
    ptrdiff_t used = sizes.ints[0], head = 0, tail = sizes.ints[1];
    if (used < 1 || used > most_used || tail < 0 || tail > most_lined) return REFUSED;
    double servers = settings.floats[0], room = settings.floats[1], slack = settings.floats[2];
    bool exact = settings.floats[3];
    double last = heap[0].time;
    for (ptrdiff_t i = 1; i < used; i++) last = heap[i].time > last ? heap[i].time : last;

    for (ptrdiff_t row = 0; row < waits.length; row++) {
        double gap = gaps.floats[row], service = services.floats[row];
        if (!exact) {
            now.time += gap;
        } else if (now.time + gap > 2 * last) {
            heap[0] = now = (Event){0};
            last = 0, used = 1, head = tail = 0;
        } else {
            now = later_by(now, gap);
        }
        Event start = heap[0];
        double wait = wait_for(start, now);
        bool idle = wait <= slack * (now.time - start.since), another = used < servers && !idle;
        if (idle || another) {
            start = (Event){now.time, now.rest, now.time}, wait = 0;
        } else if (room < INFINITY) {
            while (head < tail &&
                   !(wait_for(line[head], now) > slack * (now.time - line[head].since)))
                head++;
            if (tail - head >= room) {
                waits.floats[row] = NAN;
                continue;
            }
            if (tail == most_lined) return REFUSED;
            line[tail++] = start;
        }
        Event end = {start.time + service, start.rest, start.since};
        if (exact) end = later_by(start, service), last = end.time > last ? end.time : last;
        if (another && used == most_used) return REFUSED;
        if (another) lift(heap, used++, end);
        else replace_first(heap, used, end);
        waits.floats[row] = wait;
    }

    for (ptrdiff_t i = 0; i < used; i++) lift(heap, i, counted_from(now, heap[i], exact));
    for (ptrdiff_t i = head; i < tail; i++) line[i - head] = counted_from(now, line[i], exact);
    sizes.ints[0] = used, sizes.ints[1] = tail - head;
    return DONE;
}
