"""Congruential generators, against a tight Python loop."""

from benchmarks.case import Case, Peer, python

LOOP = """
import array, sys

def main(a, c, m, x):
    for _ in range(10**4):
        states = [x := (a * x + c) % m for _ in range(10**4)]
        sys.stdout.buffer.write(array.array("Q", states))

main({a}, {c}, {m}, 1)
"""


def _states(a: int, c: int, m: str) -> Case:
    return Case(
        f"1e8 LCG states as binary, m = {m}",
        f"rvgen lcg --a {a} --c {c} --m {m} --seed 1 -n 1e8 -f bin",
        (Peer("Python loop", python(LOOP.format(a=a, c=c, m=m.replace("^", "**"))), 20),),
        repeats=3,
    )


CASES = [
    _states(16807, 0, "2^31-1"),
    _states(6364136223846793005, 1442695040888963407, "2^64"),
]
