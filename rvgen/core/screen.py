"""Keeping users' text from acting on a terminal."""

_CONTROLS = (*range(32), *range(127, 160), *range(0x202A, 0x202F), *range(0x2066, 0x206A))
_SPELLED = {code: ascii(chr(code))[1:-1] for code in _CONTROLS}


def printable(text: str) -> str:
    """The text with its control characters spelled out, as in `\\x1b`."""
    return text.translate(_SPELLED)


def cell_width(text: str) -> int:
    """The cells that text takes in a terminal."""
    if text.isascii():
        return len(text)
    from rich.cells import cell_len

    return cell_len(text)
