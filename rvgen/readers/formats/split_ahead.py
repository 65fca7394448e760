"""Cutting the next chunks of mixed columns apart on a second thread, while one is being read."""

from collections.abc import Iterator

from rvgen.core.cores import usable_cores
from rvgen.core.threads import ordered_map
from rvgen.readers.formats import fast_path
from rvgen.readers.io.decode import Chunk
from rvgen.readers.io.input_file import CHUNK_BYTES

JOINED_BYTES = 3.5 * CHUNK_BYTES  # each column takes many calls of NumPy, so chunks are joined


def split_ahead(chunks: Iterator[Chunk], delimiter: str, width: int) -> Iterator[Chunk]:
    """The same lines, with their `columns` where the fast path finds them.

    No line waits for a slow writer, and Ctrl-C during a read comes after the lines before it.
    """
    interrupts: list[KeyboardInterrupt] = []

    def joined() -> Chunk | None:
        parts: list[Chunk] = []
        try:
            for chunk in () if interrupts else chunks:
                parts.append(chunk)
                if chunk.paused or sum(len(part.data) for part in parts) > JOINED_BYTES:
                    break
        except KeyboardInterrupt as interrupt:
            interrupts.append(interrupt)
        data = b"".join(part.data for part in parts)
        return Chunk(parts[0].line, data, parts[-1].paused) if parts else None

    def until_pause(chunk: Chunk | None) -> Iterator[Chunk]:
        while chunk:
            yield chunk
            chunk = None if chunk.paused else joined()

    def split(chunk: Chunk) -> Chunk:
        data = fast_path.tidy(chunk.data, delimiter)
        return chunk._replace(
            columns=fast_path.all_columns(data, delimiter, width) if data else None
        )

    while first := joined():
        jobs = min(2, usable_cores()) if len(first.data) > JOINED_BYTES else 1
        yield from ordered_map(split, until_pause(first), jobs, spare=0)
    if interrupts:
        raise interrupts[0]
