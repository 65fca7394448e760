"""The entry point: set the process up, run a command, and turn its outcome into an exit code."""

import gc
import os
import signal
import sys
from collections.abc import Sequence
from contextlib import suppress
from typing import NoReturn

from rvgen.cli.terminal.messages import complain
from rvgen.core import RvgenError, UsageError, host
from rvgen.core.inputs import noting_inputs

INTERRUPTED = 130
THREAD_VARIABLES = ("OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS")


def run(args: Sequence[str]) -> int:
    """Run a command line, and return its exit code."""
    try:
        from rvgen.cli.app.router import dispatch

        with noting_inputs():
            return dispatch(list(args))
    except BrokenPipeError:
        return 0
    except KeyboardInterrupt:
        return INTERRUPTED
    except RvgenError as error:
        complain(str(error))
        return 2 if isinstance(error, UsageError) else 1
    except MemoryError:
        complain("out of memory")
    except OSError as error:
        complain(f"{error.filename}: {error.strerror}" if error.filename else str(error))
    except Exception as error:
        if os.environ.get("RVGEN_DEBUG"):
            raise
        complain(f"a fault in rvgen: {error!r}. RVGEN_DEBUG=1 shows where it happened")
    return 1


def _terminate(number: int, frame: object) -> NoReturn:
    raise SystemExit(128 + number)


def _restart_for_utf8() -> None:
    """In an ASCII locale Python can neither decode such an argument as é, nor open it by name."""
    plain = sys.getfilesystemencoding() == "ascii" and "utf8" not in sys._xoptions
    if plain and not all(map(str.isascii, sys.argv)):
        os.execv(sys.executable, [sys.executable, "-X", "utf8", *sys.orig_argv[1:]])


def main() -> NoReturn:
    _restart_for_utf8()
    host.is_command = True
    # The workers are the parallelism. BLAS threads would fight them, and are slow to start.
    for variable in THREAD_VARIABLES:
        os.environ.setdefault(variable, "1")
    # Nearly every object made during the imports lives on, so collecting then is wasted time.
    gc.set_threshold(200_000)
    for name in ("SIGTERM", "SIGHUP"):
        if hasattr(signal, name) and signal.getsignal(getattr(signal, name)) != signal.SIG_IGN:
            signal.signal(getattr(signal, name), _terminate)
    # Freeing a large buffer raises glibc's threshold for handing memory back to the system,
    # which spares every later block its page faults.
    bytes(1 << 24)
    try:
        code = run(sys.argv[1:])
    except SystemExit as stop:
        code = int(stop.code or 0)
    for stream in (sys.stdout, sys.stderr):
        with suppress(OSError, ValueError, AttributeError):
            stream.flush()
    if "distributed" in sys.modules or sys.gettrace() or sys.getprofile():
        sys.exit(code)
    # Nothing is left to save, and tearing the interpreter down takes a tenth of a short run.
    os._exit(code)
