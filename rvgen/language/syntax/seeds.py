"""A seed as users give it: a whole number, or any other text, such as the name of a build."""

from rvgen.core.errors import UsageError
from rvgen.language.syntax.typed_numbers import parse_number, parse_whole


def parse_seed(text: str, what: str) -> int:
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
