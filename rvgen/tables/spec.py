"""Spec files: the definition of a table, or of related tables, in TOML."""

import os
import re
import tomllib
from collections.abc import Mapping
from typing import Any

from rvgen.core import UsageError, unknown
from rvgen.files.readers import InputFile, ReadOptions
from rvgen.files.readers.io.chunks import read_text
from rvgen.files.writers.formats import MAX_DECIMALS
from rvgen.language import MAX_DEPTH, MAX_DIGITS
from rvgen.language.syntax.typed_numbers import parse_real, parse_seed, parse_whole
from rvgen.tables import ColumnText, Definition, Pairs, Related, TableText, parse_now

# Format 2 adds [tables]. A later format must go on reading every earlier one.
FORMAT = 2
MAX_GENERATIONS = 64
_ANY_TABLE = ("rows", "decimals", "hidden", "copula", "df", "nearest", "input", "columns")
KEYS = ("format", "seed", "now", "paths", "where", "last", *_ANY_TABLE, "correlations")
RELATED_KEYS = ("format", "seed", "now", "decimals", "tables")
TABLE_KEYS = ("per", "key", "unique", "max_rows", *_ANY_TABLE, "correlations")
COLUMN_KEYS = ("expr", "hidden", "decimals")
_TYPE_NAMES = {str: "text in quotes", bool: "true or false", dict: "a table", list: "a list"}


def read_spec(given: str | Mapping[str, object], options: ReadOptions) -> Definition | Related:
    """From a path, or from a dict, whose files are then found from the working folder."""
    path = given if isinstance(given, str) else "spec"
    text = read_text(InputFile(path), options) if isinstance(given, str) else ""
    name = "stdin" if path == "-" else path
    try:
        spec = _checked_copy(parse_spec(text) if isinstance(given, str) else given, 0)
        if (version := spec.get("format", FORMAT)) not in range(1, FORMAT + 1):
            known = f"this rvgen reads 1 and {FORMAT}, not {version!r}"
            raise UsageError(f"format is the spec's version; {known}")
        if "tables" not in spec:
            return _definition(spec, os.path.dirname(path), options)._replace(file=name)
        if version == 1:
            raise UsageError("[tables] needs format = 2")
        return _related(spec, os.path.dirname(path), options)
    except UsageError as error:
        raise UsageError(f"{name}: {error}") from None


def parse_spec(text: str) -> dict[str, Any]:
    try:
        return tomllib.loads(text)
    except RecursionError:
        raise UsageError(f"lists and tables may be nested {MAX_DEPTH} deep") from None
    except tomllib.TOMLDecodeError as error:
        place = re.search(r"at line (\d+)", str(error))
        line = text.split("\n")[int(place[1]) - 1] if place else text.rpartition("\n")[2]
        hint = ""
        if re.match(r"[^=]*,[^=]*=", line) and not line.lstrip().startswith(('"', "'")):
            hint = '. A pair of columns goes in quotes, as in "age,income" = 0.6'
        elif "(" in line and "overwrite" not in str(error):
            hint = """. An expression goes in single quotes, as in x = 'categorical(["a", "b"])'"""
        raise UsageError(f"{error}{hint}") from None
    except ValueError:  # Python's own limit on the digits of an integer, which is far higher
        raise UsageError(f"a number may have {MAX_DIGITS} digits") from None


def _checked_copy(value: Any, depth: int) -> Any:
    if depth > MAX_DEPTH:
        raise UsageError(f"lists and tables may be nested {MAX_DEPTH} deep")
    if isinstance(value, int) and abs(value) >= 10**MAX_DIGITS:
        raise UsageError(f"a number may have {MAX_DIGITS} digits")
    if isinstance(value, Mapping):
        return {_typed(k, str, "a key"): _checked_copy(x, depth + 1) for k, x in value.items()}
    is_list = isinstance(value, list | tuple)
    return [_checked_copy(x, depth + 1) for x in value] if is_list else value


def _typed(value: Any, kind: type, what: str) -> Any:
    if not isinstance(value, kind):
        raise UsageError(f"{what} must be {_TYPE_NAMES[kind]}, not {value!r}")
    return value


def _check_keys(table: Mapping[str, Any], known: tuple[str, ...], what: str) -> None:
    for key in table:
        if key not in known:
            raise unknown(what, key, known)


def _whole(table: Mapping[str, Any], key: str, most: float = float("inf")) -> int | None:
    return parse_whole(str(table[key]), key, 0, most) if key in table else None


def _seed(spec: Mapping[str, Any]) -> int | None:
    seed = spec.get("seed")
    return parse_seed(seed, "seed") if isinstance(seed, str) else _whole(spec, "seed")


def _definition(spec: dict[str, Any], folder: str, options: ReadOptions) -> Definition:
    _check_keys(spec, KEYS, "key")
    if not (spec.get("columns") or "input" in spec or "hidden" in spec):
        raise UsageError('there are no columns; list them under [columns], as x = "normal(0, 1)"')
    entries = _typed(spec.get("columns", {}), dict, "columns")
    columns = {name: _column(name, entry, folder) for name, entry in entries.items()}
    hidden = _typed(spec.get("hidden", []), list, "hidden")
    return Definition(
        columns,
        _correlations(spec.get("correlations", {}), list(columns), folder, options),
        _typed(spec["copula"], str, "copula") if "copula" in spec else None,
        parse_real(str(spec["df"]), "df") if "df" in spec else None,
        _whole(spec, "decimals", MAX_DECIMALS),
        _whole(spec, "rows"),
        _seed(spec),
        _typed(spec["nearest"], bool, "nearest") if "nearest" in spec else None,
        parse_now(spec["now"], "now") if "now" in spec else None,
        parse_whole(str(spec["paths"]), "paths", 1) if "paths" in spec else None,
        ColumnText(_typed(spec["where"], str, "where"), folder=folder) if "where" in spec else None,
        _typed(spec["last"], bool, "last") if "last" in spec else None,
        _input(_typed(spec["input"], str, "input"), folder) if "input" in spec else None,
    ).hiding((_typed(name, str, "each of hidden") for name in hidden), "hidden")


def _input(path: str, folder: str) -> str:
    return path if path == "-" else os.path.join(folder, path)


def _related(spec: dict[str, Any], folder: str, options: ReadOptions) -> Related:
    _check_keys(spec, RELATED_KEYS, "key beside [tables]")
    if not (entries := _typed(spec["tables"], dict, "tables")):
        raise UsageError("there are no tables; begin one with [tables.NAME.columns]")
    shared = {key: spec[key] for key in ("decimals",) if key in spec}
    tables = {}
    for name, entry in entries.items():
        if not name or "\0" in name:
            raise UsageError(f"a table cannot be named {name!r}")
        try:
            tables[name] = _table(shared | _typed(entry, dict, "it"), folder, options)
            if (per := tables[name].per) is not None and per not in entries:
                raise unknown("table in per", per, entries)
        except UsageError as error:
            raise UsageError(f"table {name}: {error}") from None
    for name in tables:
        path = [name]
        while (per := tables[path[-1]].per) is not None:
            if per in path:
                problem = f"tables are each other's parents: {' -> '.join([*path, per])}"
                raise UsageError(f"{problem}. In place of one per, use ref(table)")
            path.append(per)
            if len(path) > MAX_GENERATIONS:
                raise UsageError(f"table {name}: a chain of per may have {MAX_GENERATIONS} tables")
    now = parse_now(spec["now"], "now") if "now" in spec else None
    return Related(tables, _seed(spec), now)


def _table(entry: dict[str, Any], folder: str, options: ReadOptions) -> TableText:
    for key, inner in entry.items():
        if key not in TABLE_KEYS and isinstance(inner, dict) and "columns" in inner:
            raise UsageError(f'a name with a dot goes in quotes, as in [tables."sales.{key}"]')
    _check_keys(entry, TABLE_KEYS, "key")
    per = _typed(entry.pop("per"), str, "per") if "per" in entry else None
    count = "1" if per is None else entry.pop("rows", 1)
    keys = [entry.pop("key", []), *_typed(entry.pop("unique", []), list, "unique")]
    most = _whole(entry, "max_rows")
    if entry.pop("max_rows", None) is not None and per is not None:
        raise UsageError("max_rows is for a table without per; here, use min(...) in rows")
    definition = _definition(entry, folder, options)
    primary, *unique = (_key(each, definition) for each in keys)
    text = count if isinstance(count, str) else str(parse_whole(str(count), "rows", 0))
    return TableText(definition, per, text, primary, tuple(filter(None, unique)), folder, most)


def _key(given: Any, definition: Definition) -> tuple[str, ...]:
    names = given if isinstance(given, list) else [given]
    for name in names:
        _typed(name, str, "a column of a key")
        if name not in definition.columns and not definition.input:
            raise unknown("column in a key", name, definition.columns)
    return tuple(dict.fromkeys(names))


def _column(name: str, entry: Any, folder: str) -> ColumnText:
    if not isinstance(entry, dict):
        hint = " (a setting goes above [columns])" if name in KEYS else ""
        return ColumnText(_typed(entry, str, f"column {name}{hint}"), folder=folder)
    _check_keys(entry, COLUMN_KEYS, f"key of column {name}")
    if "expr" not in entry:
        raise UsageError(f'column {name} needs expr = "..."')
    expression = _typed(entry["expr"], str, f"expr of column {name}")
    hidden = _typed(entry.get("hidden", False), bool, f"hidden of column {name}")
    return ColumnText(expression, hidden, _whole(entry, "decimals", MAX_DECIMALS), folder)


def _correlations(table: Any, columns: list[str], folder: str, options: ReadOptions) -> Pairs:
    if not _typed(table, dict, "correlations"):
        return {}
    from rvgen.files.readers.lists import read_matrix
    from rvgen.tables.copula import collect, matrix_pairs, pair

    pairs: Pairs = {}
    if "matrix" in table:
        path = os.path.join(folder, _typed(table.pop("matrix"), str, "matrix"))
        matrix = read_matrix(path, options, symmetric=True)
        pairs = matrix_pairs(matrix.values, matrix.names or matrix.row_names, columns, path)
    if odd := [key for key, rho in table.items() if isinstance(rho, dict | list)]:
        example = '"age,income" = 0.6'
        raise UsageError(f"write each of [correlations] as {example}, which {odd[0]} is not")
    rhos = ((key, parse_real(str(rho), f"the rho of {key}")) for key, rho in table.items())
    return {**pairs, **collect(pair(key, rho, "each key of [correlations]") for key, rho in rhos)}
