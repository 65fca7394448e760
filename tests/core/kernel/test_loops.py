"""The kernel's loops besides its samplers give the same bytes as NumPy and Python."""

import math
from collections import deque

import numpy as np
import pytest

from rvgen.core import kernel
from rvgen.core.blocks import Block, Column
from rvgen.core.byte_slots import Cells, concatenate, join_rows
from rvgen.files.writers import encode_values
from rvgen.reports.statistics.sorted_runs import Groups
from rvgen.variates.methods.alias import AliasTable
from rvgen.variates.methods.guide import GuideTable
from rvgen.variates.processes.families.chain_steps import Jumps
from rvgen.variates.processes.families.queue_waits import IDLE, serve
from tests.files.writers.test_text import writer_of

pytestmark = pytest.mark.skipif(not kernel.loops, reason="the kernel is not built")
WIDTHS = [*range(1, 20), 31, 32, 33, 47, 48, 49, 63, 64, 65, 80, 127, 128, 129, 300]


@pytest.fixture
def same(monkeypatch):
    """`same(work, *loops)` is what `work()` gives with the kernel, which ran those, and without."""

    def compare(work, *loops):
        done, ran = set(), kernel.ran
        with monkeypatch.context() as patch:
            patch.setattr(kernel, "ran", lambda name, *a: ran(name, *a) and not done.add(name))
            compiled = work()
            assert done >= set(loops)
            patch.setattr(kernel, "loops", None)
            assert compiled == work()
        return compiled

    return compare


def texts_of(cells):
    lengths = np.broadcast_to(cells.lengths, len(cells.slots))
    return [bytes(slot)[:length] for slot, length in zip(cells.slots, lengths, strict=True)]


def random_texts(rng, width, n=50):
    lengths = [width, 0, *rng.integers(0, width + 1, n - 2)]
    return [bytes(rng.choice([0, 1, 44, 97, 255], k).tolist()).rstrip(b"\0") for k in lengths]


@pytest.mark.parametrize("width", WIDTHS)
def test_cells_are_measured_taken_joined_and_padded_alike(same, width):
    rng = np.random.default_rng(width)
    texts, positions = random_texts(rng, width), rng.integers(0, 50, 50)
    array, joint, odd = np.array(texts, f"S{width}"), b"-" * width, positions % 2 == 1

    def work():
        cells = Cells.of_text(array)
        pieces = [cells, joint, b",", cells.take(positions), Cells.only_where(b"!", odd), joint]
        return join_rows(pieces, 50).tobytes(), texts_of(concatenate(pieces, 50))

    rows = zip(texts, positions, strict=True)
    lines = [b"".join([t, joint, b",", texts[p], b"!" * (p % 2), joint]) for t, p in rows]
    loops = ["join_cells", *["measure_cells"] * (width >= 8)]
    assert same(work, *loops) == (b"".join(lines), lines)
    padded = same(lambda: Cells.of(texts).texts().tobytes())
    assert padded == np.array(texts).tobytes()


@pytest.mark.parametrize("joint", [b"\0", b",", "é".encode(), b"\xff" * 7, b"12345678"])
@pytest.mark.parametrize("width", [1, 9, 31, 32])
def test_short_joints_come_between_the_cells_of_every_row(same, joint, width):
    texts = random_texts(np.random.default_rng(width), width, 400)
    cells = Cells.of(texts)
    pieces = [joint, cells, joint, joint, cells, cells, joint]
    lines = [joint + text + 2 * joint + 2 * text + joint for text in texts]
    work = lambda: (join_rows(pieces, 400).tobytes(), texts_of(concatenate(pieces, 400)))  # noqa: E731
    assert same(work, "join_cells") == (b"".join(lines), lines)


def test_cells_of_one_length_keep_one_length(same):
    pair = Cells.of([b"ab", b"cd"])
    lines = lambda: concatenate([pair.take(np.array([True, False])), b"."], 2)  # noqa: E731
    assert same(lambda: (texts_of(lines()), lines().lengths), "join_cells") == ([b"cd.", b"ab."], 3)


@pytest.mark.parametrize("digits", [1, 8, 9, 16, 17, 19])
def test_integers_are_written_as_python_writes_them(same, digits):
    rng, most = np.random.default_rng(digits), min(10**digits, 2**63) - 1
    sizes = [most, *(10**k - less for k in range(digits) for less in (0, 1))]
    sizes += (rng.integers(0, most, 3000) >> rng.integers(0, most.bit_length(), 3000)).tolist()
    sizes += range(0, 10**8, 10_001) if digits == 8 else ()  # each value of both halves
    values = [*sizes, *(-size for size in sizes), *[-(2**63)] * (digits == 19)]
    written = same(lambda: texts_of(encode_values.integers(np.array(values))), "integer_cells")
    assert written == [b"%d" % value for value in values]


@pytest.mark.parametrize("odd", [0, 1023, 1024, -1])
def test_a_long_column_of_small_integers_is_written_as_python_writes_it(same, odd):
    values = [*range(1024), *range(1023, -1, -1), odd]
    written = same(lambda: texts_of(encode_values.integers(np.array(values))), "integer_cells")
    assert written == [b"%d" % value for value in values]


@pytest.mark.parametrize("n", [1, 2, 3, 5000])
def test_floats_of_every_length_are_split_alike(same, n):
    rng = np.random.default_rng(n)
    values = np.nan_to_num(rng.integers(0, 2**64, n, np.uint64).view(float))
    values[1::2] = [round(x, k % 18) for k, x in enumerate(rng.normal(size=n // 2).tolist())]
    values[-1] = -2.2250738585072014e-308
    cells = same(lambda: texts_of(encode_values.floats(values, None, ())), "split_numbers")
    assert list(map(float, cells)) == values.tolist()
    writer, block = writer_of([Column("x")], "csv"), Block(values[:, np.newaxis])
    assert same(lambda: writer.encode(block).tobytes()) == b"\n".join([*cells, b""])


@pytest.mark.parametrize("size", [1, 2, 7, 3000, 100_000])
@pytest.mark.parametrize(
    ("kind", "loop"), [(GuideTable, "guide_positions"), (AliasTable, "alias_positions")]
)
def test_lookups_find_the_same_positions(same, kind, loop, size):
    rng = np.random.default_rng(size)
    weights = rng.random(size) ** 40 * (rng.random(size) < 0.8)
    weights[size // 2] = 1
    table, steps = kind(weights), GuideTable(weights).steps[:5000]
    near = [steps, np.nextafter(steps, 2), np.nextafter(steps, -1), np.linspace(0, 1, size + 1)]
    u = np.concatenate([rng.random(5000), *near]).clip(0, 1)
    assert weights[same(lambda: table(u).tolist(), loop)].all()


@pytest.mark.parametrize("size", [2, 6, 200])
@pytest.mark.parametrize("shape", [(3, 16), (1, 4096)])
def test_periodic_chains_visit_the_same_states(same, size, shape):
    rng, states = np.random.default_rng(size), np.arange(size)
    chances = rng.integers(1, 4, (size, size)) * ((states + states[:, np.newaxis]) % 2) * 1.0
    jumps, u = Jumps(chances), rng.integers(0, 25, shape) / 24  # many lie on a step
    start = rng.integers(0, size, shape[0])
    same(lambda: jumps._loop(start, u).tolist(), "chain_states")
    assert same(lambda: jumps.follow(start, u).tolist()) == jumps._loop(start, u).tolist()


@pytest.mark.parametrize("room", [0, 3, math.inf])
@pytest.mark.parametrize("servers", [1, 2, 3, 40, 10**12])
@pytest.mark.parametrize(("ties", "exact"), [(False, False), (False, True), (True, True)])
def test_queues_have_the_same_waits(same, servers, room, ties, exact):
    rng = np.random.default_rng(1)
    gaps, services = rng.exponential(size=(2, 4, 500))
    services *= min(servers, 40)
    if ties:
        gaps, services = np.round(gaps / 4, 1), np.round(services / 4, 1)
    gaps[2, 100] = 1e17 if exact else 1e3

    def work():
        free, starts, seen = [IDLE], deque(), []
        for tile in zip(gaps, services, strict=True):
            waits = serve(*tile, free, starts, servers, room, 2.0**-51 * ties, exact)
            seen += [np.array(waits).tobytes(), sorted(free), list(starts)]
        return seen

    same(work, "serve")


SAMPLES = {
    "normal": lambda rng, n: rng.normal(size=n),
    "heavy": lambda rng, n: rng.standard_cauchy(n) ** 5,
    "counts": lambda rng, n: rng.poisson(3, n) * -1.0,
    "constant": lambda rng, n: np.full(n, 7.0),
    "widest": lambda rng, n: rng.uniform(-1, 1, n) * 1.7e308,
    "narrowest": lambda rng, n: rng.integers(-50, 50, n) * 5e-324,
}


@pytest.mark.parametrize("name", SAMPLES)
def test_values_are_counted_in_the_same_runs(same, name):
    rng = np.random.default_rng(1)
    first, later = np.sort(SAMPLES[name](rng, 4000)), SAMPLES[name](rng, 3001)
    runs = Groups.between(first, first[::5])
    ends = np.append(runs.low, runs.high)
    beside = [np.nextafter(ends, far) for far in (-math.inf, math.inf)]
    values = np.concatenate([later, ends, *beside, [math.nan, math.inf, -math.inf, 0.0]])
    inside = (values[:, np.newaxis] >= runs.low) & (values[:, np.newaxis] <= runs.high)

    def work():
        counted, rest, _ = runs.counted(values)
        return counted.counts.tolist(), rest.tobytes()

    others = np.sort(values[~inside.any(axis=1)])
    assert same(work) == ((runs.counts + inside.sum(axis=0)).tolist(), others.tobytes())


@pytest.mark.parametrize("count", [30_000, 65_535, 65_536])
def test_values_are_counted_alike_in_runs_as_narrow_as_the_kernels_cells(same, count):
    rng = np.random.default_rng(count)
    low, high = np.sort(rng.normal(size=2 * count)).reshape(-1, 2).T
    runs, values = Groups(low, high, np.ones(count, np.int64)), rng.normal(size=10**6)

    def work():
        counted, rest, sums = runs.counted(values)
        return counted.counts.tobytes(), rest.tobytes(), sums.tolist()

    counts, rest, (pivot, *sums) = same(work)
    assert sums == pytest.approx([math.fsum((values - pivot) ** power) for power in (1, 2)])
    assert np.frombuffer(counts, np.int64).sum() - count + len(rest) // 8 == len(values)


def ints(*values):
    return np.array(values, np.int64)


def floats(*values):
    return np.array(values, float)


def counting(runs=1, lows=1, rest=1, sums=3, room=2, span=(0, 1)):
    written = ints(*[0] * runs), np.zeros(rest), np.zeros(sums), ints(*[0] * room)
    return *written, floats(5), np.zeros(lows), np.ones(runs), floats(*span)


def test_the_smallest_guide_serves():
    assert kernel.loops.count_in_runs(*counting()) == 1


def queue(heap=1, line=1, sizes=(1, 0), servers=1, room=9, n=3):
    events, settings = (np.zeros(3 * heap), np.zeros(3 * line)), floats(servers, room, 0, 0)
    return np.zeros(n), *events, ints(*sizes), np.zeros(3), np.ones(3), settings


@pytest.mark.parametrize(
    ("loop", "arguments"),
    [
        ("join_cells", (bytearray(3), ints(0, 0), ints(0), ints(2), ints(0), b"abcd", ints(2))),
        ("join_cells", (bytearray(9), ints(0, 0), ints(5), ints(2), ints(0), b"abcd", ints(2))),
        ("join_cells", (bytearray(9), ints(0, 0), ints(0), ints(3), ints(0), b"abcd", ints(1))),
        ("join_cells", (bytearray(9), ints(0, 0), ints(0), ints(), ints(), b"abcd", ints(1))),
        ("join_cells", (bytearray(9), ints(0, 0), ints(0), ints(2), ints(0), b"abcd", ints(1, 3))),
        (
            "join_cells",
            (bytearray(9), ints(0, 0), ints(0), ints(2), ints(0), b"abcd", ints(1, 1, 1)),
        ),
        ("join_cells", (bytearray(99), ints(0), ints(0), ints(0), ints(0), bytes(99), ints(-1))),
        ("join_cells", (bytearray(99), ints(0), ints(0), ints(0), ints(), bytes(99), ints(1))),
        ("join_cells", (bytearray(99), ints(0), ints(0), ints(0), ints(8 << 56), b"a", ints(1))),
        ("join_cells", (bytearray(3), ints(0), ints(0), ints(0), ints(3 << 56), b"a", ints(1))),
        ("join_cells", (bytearray(9), ints(0), ints(0), ints(0, 0), ints(0, 0), b"a", ints(1))),
        ("integer_cells", (bytearray(9), ints(0), ints(10**8))),
        ("integer_cells", (bytearray(8), ints(0), ints(-1))),
        ("split_numbers", (bytearray(48), ints(0, 0), b"[1]")),
        ("split_numbers", (bytearray(24), ints(0), b"[1,2]")),
        ("split_numbers", (bytearray(24), ints(0), b"")),
        ("split_numbers", (bytearray(48), ints(0, 0), b"[" + b"1" * 30 + b"]")),
        ("guide_positions", (ints(0), floats(math.nan), ints(0, 0), floats(1))),
        ("guide_positions", (ints(0), floats(0.5), ints(-2, 0), floats(1))),
        ("alias_positions", (ints(0), floats(-1), floats(1), ints(0, 0))),
        ("alias_positions", (ints(0), floats(0.5), floats(1), ints(0))),
        ("count_in_runs", counting(rest=0)),
        ("count_in_runs", counting(lows=0)),
        ("count_in_runs", counting(runs=0, lows=0)),
        ("count_in_runs", counting(sums=1)),
        ("count_in_runs", counting(room=1)),
        ("count_in_runs", counting(span=(1, 1))),
        ("seed_pcg", (ints(0), bytes(16))),
        ("seed_pcg", (ints(*[0] * 6), bytes(12))),
        ("chain_states", (ints(0), ints(1), floats(0.5), ints(0, 1), floats(1), ints(0))),
        ("chain_states", (ints(0), ints(0), floats(0.5), ints(0, 2), floats(1), ints(0))),
        ("chain_states", (ints(0), ints(0), floats(0.5), ints(0, 1), floats(1), ints())),
        ("serve", queue()),
        ("serve", queue(servers=2, line=9)),
        ("serve", queue(sizes=(2, 0), line=9)),
        ("serve", queue(n=4, line=9)),
    ],
)
def test_a_loop_refuses_to_leave_its_arrays(loop, arguments):
    assert not kernel.ran(loop, *arguments)
