import subprocess
import sys
import threading

import pytest

from rvgen.files.streaming.threads import ordered_map


@pytest.mark.parametrize("jobs", [1, 2, 5])
@pytest.mark.parametrize("spare", [0, 1, 8])
def test_each_item_is_done_once_in_order_and_few_are_in_hand(jobs, spare):
    taken, done, before = [], [], set(threading.enumerate())

    def items():
        for item in range(300):
            taken.append(item)
            yield item

    results = ordered_map(lambda item: done.append(item) or -item, items(), jobs, spare)
    for place, result in enumerate(results):
        assert result == -place
        assert len(taken) <= place + 1 + jobs + spare
    assert sorted(done) == taken == list(range(300))
    assert set(threading.enumerate()) <= before


@pytest.mark.parametrize("jobs", [1, 2, 5])
def test_results_in_hand_come_before_an_error_of_the_items(jobs):
    results = []
    with pytest.raises(ZeroDivisionError):
        results.extend(ordered_map(abs, (12 // n for n in (4, 3, 2, 1, 0, -1)), jobs))
    assert results == [3, 4, 6, 12]


def test_the_caller_works_while_it_waits_and_its_error_comes_in_turn():
    caller, begun, helped = threading.current_thread(), threading.Event(), threading.Event()

    def items():
        yield 0
        assert begun.wait(60)
        yield from (1, 2, 3)

    def work(item):
        if item:
            assert item > 1 or threading.current_thread() is caller
            helped.set()
            raise ValueError(item)
        begun.set()
        return helped.wait(60)

    results = ordered_map(work, items(), 2)
    assert next(results) is True
    with pytest.raises(ValueError, match="1"):
        next(results)


def test_threads_end_when_idle_and_start_again_when_there_is_work():
    before, meeting = set(threading.enumerate()), threading.Barrier(2)

    def items():
        yield 0
        for thread in set(threading.enumerate()) - before:
            thread.join(60)
            assert not thread.is_alive()
        yield from (1, 2)

    # Items 1 and 2 wait for each other, which takes two threads.
    results = ordered_map(lambda item: item and meeting.wait(60), items(), 2)
    assert sorted(results) == [0, 0, 1]


def test_a_program_that_leaves_results_unread_exits():
    code = "import itertools; from rvgen.files.streaming.threads import ordered_map\n"
    code += "results = ordered_map(abs, itertools.count(-5), 3); print(next(results))"
    result = subprocess.run([sys.executable, "-c", code], capture_output=True, timeout=60)
    assert (result.returncode, result.stdout.strip(), result.stderr) == (0, b"5", b"")


def test_the_work_goes_on_when_no_thread_can_start(monkeypatch):
    def refuse(self):
        raise RuntimeError("can't start new thread")

    monkeypatch.setattr(threading.Thread, "start", refuse)
    assert list(ordered_map(abs, range(50), 4)) == list(range(50))


FORKS_IN_A_STREAM = """
import os, time
from rvgen.files.streaming.threads import ordered_map
results = ordered_map(lambda x: time.sleep(0.01 if x < 2 else 0.1) or x, range(9), 3)
first = [next(results), next(results)]
child = os.fork()
assert first + list(results) == list(range(9))
if child:
    assert os.waitpid(child, 0)[1] == 0
"""


def test_a_child_of_fork_goes_on_with_the_results():
    subprocess.run([sys.executable, "-c", FORKS_IN_A_STREAM], check=True, timeout=60)


def test_fewer_workers_run_when_descriptors_are_short(cli, program):
    line = "sample normal -n 8e6 --seed 1 --decimals 1"
    script = f'ulimit -n 40; exec "$@" {line} -j 100'
    done = subprocess.run(["sh", "-c", script, "sh", *program], capture_output=True, check=True)
    assert done.stdout == cli(line).data
