"""What the reporting functions return."""

from collections.abc import Iterator, Mapping
from typing import Any

from rvgen.reports import Finding, Screen


class Result(Mapping[str, Any]):
    """A command's report. Its attributes are the keys of `--json`, and `str()` is its text.

    It is also a read-only dict of those keys. Where JSON has to write null or text for an infinite
    or undefined figure, the attribute is the float itself.

    >>> result = rvgen.summary([1, 2, 6])
    >>> result.mean, result["max"]
    (3.0, 6)
    >>> result.to_json()[:20]
    '{"rows":3,"name":"x"'
    """

    def __init__(self, finding: Finding, key: str | None = None) -> None:
        """`key` names the attribute for a document that is a list."""
        self._json = finding.json()
        self._figures = finding.figures() if key is None else {key: finding.figures()}
        self._text = "\n".join(finding.lines(Screen(bounded=True)))

    def to_json(self) -> str:
        """What the command prints with `--json`."""
        return self._json

    def __getattr__(self, name: str) -> Any:
        # Pickle and copy ask for private names before __init__ has run.
        if name.startswith("_"):
            raise AttributeError(name)
        if name not in self._figures:
            raise AttributeError(f"this report has no {name!r}; it has {', '.join(self)}")
        return self._figures[name]

    def __dir__(self) -> list[str]:
        return [*self, *super().__dir__()]

    def __getitem__(self, key: str) -> Any:
        return self._figures[key]

    def __iter__(self) -> Iterator[str]:
        return iter(self._figures)

    def __len__(self) -> int:
        return len(self._figures)

    def __bool__(self) -> bool:
        """False for a failed test, so that `assert rvgen.check(...)` does what it says."""
        return bool(self._figures.get("passed", True))

    def __repr__(self) -> str:
        return self._text
