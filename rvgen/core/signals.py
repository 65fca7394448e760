"""Steps that a signal must not cut in two."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager

STOPS = [getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGHUP") if hasattr(signal, name)]


@contextmanager
def uninterrupted() -> Iterator[None]:
    """Hold back Ctrl-C and other requests to stop until the `with` block ends."""
    is_main = threading.current_thread() is threading.main_thread()
    # A handler that was not set from Python shows as None, and could not be put back.
    held = [number for number in STOPS if is_main and signal.getsignal(number) is not None]
    came: list[int] = []
    handlers = {n: signal.signal(n, lambda number, frame: came.append(number)) for n in held}
    try:
        yield
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)
        for each in came:
            signal.raise_signal(each)
