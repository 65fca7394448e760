"""Having an existing Dask cluster write the parts. Dask gives a lost worker's parts to another."""

import logging
import time
import warnings
from collections.abc import Callable, Iterator
from typing import Any

from rvgen.core import Log, RunError, require
from rvgen.core.version import __version__
from rvgen.files.streaming.cluster_worker import pack_job
from rvgen.files.streaming.parts import Parts

CONNECT_SECONDS = 10
POLL_SECONDS = 0.05
COUNT_WORKERS_SECONDS = 1
_CURE = "Run the command again to make the missing parts"


def connect(address: str) -> Any:
    distributed = require("distributed", "distributed", "--scheduler")
    # Dask logs the troubles that it recovers from, and gives its client a level of its own.
    for name in ("distributed", "distributed.client"):
        logging.getLogger(name).setLevel(logging.CRITICAL)
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Mismatched versions")
            client = distributed.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise RunError(f"cannot reach a Dask scheduler at {address}: {error}") from None
    try:
        _check_versions(client.get_versions())
    except BaseException:
        client.close()
        raise
    return client


def _check_versions(versions: dict[str, Any]) -> None:
    """A task is sent as code, which another Python or another Dask cannot be trusted to run."""

    def named(machine: dict[str, Any]) -> str:
        found = machine["packages"]
        python = ".".join(str(found["python"]).split(".")[:2])
        return f"Python {python} with Dask {found['dask']}"

    ours = named(versions["client"])
    workers = [("a worker", worker) for worker in versions["workers"].values()]
    for who, machine in [("the scheduler", versions["scheduler"]), *workers]:
        if (its := named(machine)) != ours:
            raise RunError(f"{who} has {its}, and this machine has {ours}; install the same on all")


def write_on_cluster(
    client: Any, parts: Parts, numbers: list[int], log: Log, advance: Callable[[int], None]
) -> None:
    # Dask sends a nested function as code. As it and its arguments and result are plain Python, the
    # scheduler needs no rvgen, and a worker that lacks rvgen can report that.
    def task(version: str, job: bytes, number: int) -> dict[str, str] | str:
        try:
            from rvgen.core.version import __version__ as found

            if found != version:
                return f"a worker has rvgen {found}, and this is {version}"
            from rvgen.files.streaming.cluster_worker import write_part
        except ImportError as error:
            return f"a worker cannot import rvgen: {error}. Install rvgen {version} on every worker"
        return write_part(job, number)

    if not numbers:
        return
    job = pack_job(parts)
    # As a task, not scattered data: it is sent once, and made again if its worker dies.
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Sending large graph")
        shared = client.submit(bytes, job, pure=False)
        futures = {client.submit(task, __version__, shared, n, pure=False): n for n in numbers}
    done = 0
    for future in _finished(client, list(futures), log):
        number = futures[future]
        try:
            said = future.result()
        except Exception as error:
            raise RunError(f"the cluster could not write part {number}: {error}. {_CURE}") from None
        if isinstance(said, str):
            raise RunError(said)
        for topic, message in said.items():
            log.warn(message, topic)
        done += parts.rows_of(number).rows or 0
        advance(done)


def _finished(client: Any, futures: list[Any], log: Log) -> Iterator[Any]:
    """The futures as they finish, with a notice each time that the cluster is without workers."""
    from distributed import as_completed

    pending = as_completed(futures, loop=client.loop)
    next_count, staffed = 0.0, True
    while not pending.is_empty():
        if pending.has_ready():
            yield next(pending)
            continue
        if time.monotonic() >= next_count:
            try:
                was_staffed, staffed = staffed, bool(client.nthreads())
            except Exception as error:  # what Dask raises depends on how far it has noticed
                raise RunError(f"the Dask scheduler is gone: {error}. {_CURE}") from None
            if was_staffed and not staffed:
                log.warn("the cluster has no workers; waiting for one", f"no workers {next_count}")
            next_count = time.monotonic() + COUNT_WORKERS_SECONDS
        time.sleep(POLL_SECONDS)
