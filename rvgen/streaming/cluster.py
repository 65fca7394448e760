"""Having an existing Dask cluster write the parts. Dask gives a lost worker's parts to another."""

import logging
import os
import pickle
import warnings
from collections.abc import Callable
from typing import Any

from rvgen.core.errors import RunError, RvgenError, require
from rvgen.core.log import Log
from rvgen.core.version import __version__
from rvgen.streaming.parts import Parts, write_part

CONNECT_SECONDS = 10


def connect(address: str) -> Any:
    distributed = require("distributed", "distributed", "--scheduler")
    # Dask logs the troubles that it recovers from, and gives its client a level of its own.
    for name in ("distributed", "distributed.client"):
        logging.getLogger(name).setLevel(logging.CRITICAL)
    try:
        return distributed.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise RunError(f"cannot reach a Dask scheduler at {address}: {error}") from None


def _task(version: str, job: bytes, number: int) -> dict[str, str]:
    if version != __version__:
        raise RunError(f"a worker has rvgen {__version__}, and this is {version}")
    return write_part(pickle.loads(job), number)


def write_on_cluster(
    client: Any, parts: Parts, numbers: list[int], log: Log, advance: Callable[[int], None]
) -> None:
    from distributed import as_completed

    if not client.nthreads():
        log.warn("the cluster has no workers yet; waiting for one")
    job = pickle.dumps(parts._replace(folder=os.path.abspath(parts.folder)))
    # As a task, not scattered data: it is sent once, and made again if its worker dies.
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Sending large graph")
        shared = client.submit(bytes, job, pure=False)
    futures = {client.submit(_task, __version__, shared, n, pure=False): n for n in numbers}
    done = 0
    for future in as_completed(futures, loop=client.loop):
        try:
            said = future.result()
        except RvgenError:
            raise
        except Exception as error:
            raise RunError(
                f"the cluster could not write part {futures[future]}: {error}. Its workers need "
                "rvgen installed. Run the command again to make the missing parts"
            ) from None
        for topic, message in said.items():
            log.warn(message, topic)
        done += parts.rows_of(futures[future]).rows or 0
        advance(done)
