"""Numbers as users type them: `1e9`, `1/3`, `2^31-1`, `tanh(1)`, `50%`, `-inf`.

Every option that takes a number reads it here, with the syntax and the functions of expressions.
Integers stay exact.
"""

import math
import sys

from rvgen.core import UsageError, format_number


def parse_number(text: str, what: str) -> int | float:
    """The value of `text`, which was given for `what`."""
    plain = text.strip()
    simple = len(plain) < 16 and plain.isascii() and plain.replace(".", "", 1).isdigit()
    if simple and not plain.startswith("000"):
        # Most numbers are this simple, and need not load the parser.
        return float(plain) if "." in plain else int(plain)
    from rvgen.language.constant_expressions import constant_value
    from rvgen.language.syntax.parser import parse, percentage

    try:
        if plain.endswith("%") and "%" not in plain[:-1]:
            return percentage(constant_value(parse(plain[:-1])))
        return constant_value(parse(plain))
    except UsageError as error:
        commas = "," in plain and plain.strip("0123456789,.-") == ""
        cause = "write a decimal point, and no thousands commas" if commas else error
        raise UsageError(f"{what} must be a number, not {text[:40]!r}: {cause}") from None


def parse_whole(text: str, what: str, least: int = 0, most: float = math.inf) -> int:
    if text.rstrip().endswith("%"):
        raise UsageError(f"{what} is a whole number, not a share such as {text}")
    value = parse_number(text, what)
    if not (least <= value <= most and value != math.inf and value == int(value)):
        limits = f">= {least}" if most == math.inf else f"from {least} to {format_number(most)}"
        raise UsageError(f"{what} must be a whole number {limits}, not {text}")
    return int(value)


def parse_real(text: str, what: str) -> float:
    """A finite float."""
    value = parse_number(text, what)
    if not abs(value) <= sys.float_info.max:
        raise UsageError(f"{what} must be a finite number, not {text}")
    return float(value)


def parse_seed(text: str, what: str) -> int:
    """A whole number, or any other text, such as the name of a build."""
    try:
        parse_number(text, what)
    except UsageError:
        # `--seed $UNSET -n 5` must not take -n for the seed.
        if not text.strip() or text.startswith("-"):
            raise UsageError(f"{what} needs a whole number or some text, not {text!r}") from None
        from hashlib import sha256

        # Seeded values rest on this. 63 bits fit an integer of TOML.
        return int.from_bytes(sha256(text.encode(errors="surrogatepass")).digest()[:8]) >> 1
    return parse_whole(text, what)
