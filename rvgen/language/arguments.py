"""A law's arguments, however they were typed: the one place where flags and expressions meet."""

import os
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

from rvgen.core import UsageError
from rvgen.files.readers import ReadOptions
from rvgen.variates.laws import Domain, Law, Param, by_name, with_defaults
from rvgen.variates.laws.moment_params import target_params

_VALUES_FILE = Domain("a file of values, or of values and weights", form="values")
_WEIGHTED_DATA = Param("data", _VALUES_FILE, "the outcomes", None, instead_of="values")
_COLUMN_KEY = Domain("a name, or a number from 1", form="text")
_COLUMN = Param("column", _COLUMN_KEY, "the column of the file", None)
_WEIGHT = _COLUMN._replace(name="weight", meaning="the file's column of weights")
# What a law takes besides its own parameters, to say where they are read from.
_FILE_PARAMS = {"categorical": (_WEIGHTED_DATA, _COLUMN, _WEIGHT), "empirical": (_COLUMN,)}


class Arguments(NamedTuple):
    """Every parameter of a law, and the options that were given for its method.

    If there are `targets`, such as a mean or a percentile, `parameters` has only what was given,
    these included.
    """

    parameters: dict[str, Any]
    method_options: dict[str, Any]
    targets: tuple[str, ...] = ()


def law_from(law: type[Law], targets: Sequence[str], /, **parameters: Any) -> Law:
    """The law of some `Arguments`, solved for those parameters that are `targets`."""
    if targets:
        from rvgen.variates.laws.solve_for_moments import solve

        wanted = {name: parameters.pop(name) for name in targets}
        parameters = solve(law, parameters, wanted)
    return law(**parameters)


def method_params(law: type[Law]) -> list[Param]:
    """The options of the law's methods, such as `terms`."""
    options = (param for method in law.methods().values() for param in method.options)
    return list({param.name: param for param in options}.values())


def accepted_params(law: type[Law]) -> list[Param]:
    """All that may be given for a law, as a flag or by name in an expression."""
    by_name_only = [param._replace(positional=False) for param in method_params(law)]
    return [*law.params, *_FILE_PARAMS.get(law.name, ()), *by_name_only]


def load_arguments(
    law: type[Law],
    args: Sequence[Any],
    named: Mapping[str, Any],
    options: ReadOptions,
    *,
    folder: str = "",
    prefix: str = "",
    dates: bool = False,
) -> Arguments:
    """Match arguments to parameters, and read the files that they name; each is used or refused.

    Text given for `data` or for a list of numbers is the name of a file in `folder`. Messages put
    `prefix` before a parameter's name. With `dates`, a file's dates are no labels.
    """
    params = accepted_params(law)
    solvable = target_params(law, named)
    given = by_name([*params, *solvable], law.name, args, named)
    for_method = {p.name: given.pop(p.name) for p in method_params(law) if p.name in given}
    for param in params:
        if not isinstance(text := given.get(param.name), str):
            continue
        path = text if text == "-" else os.path.join(folder, text)
        if param.name == "data":
            given["data"] = path
        elif param.domain.form == "numbers":
            from rvgen.files.readers.lists import read_list

            if isinstance(first := given.get("values"), str) and not os.path.exists(path):
                raise UsageError(
                    f"{text!r} is taken for a file of {param.name}, and there is none. "
                    f'Put labels in brackets, as in {law.name}(["{first}", "{text}"])'
                )
            given[param.name] = _once(read_list, path, options).values
        elif param.domain.form == "values" and os.path.isfile(path):
            cure = f'write data="{text}" to read it, or ["{text}"] for a label'
            raise UsageError(f'"{text}" is a file: {cure}')
    if law.name in _FILE_PARAMS:
        _load_data(law.name == "categorical", given, options, prefix, dates)
    if targets := tuple(param.name for param in solvable if param.name in given):
        return Arguments(given, for_method, targets)
    return Arguments(with_defaults(law.params, law.name, given), for_method)


def _once(read: Callable[..., Any], path: str, options: ReadOptions, *more: Any) -> Any:
    memory = {} if options.remembered is None else options.remembered
    if (key := (read, path, *more)) not in memory:
        memory[key] = read(path, options, *more)
    return memory[key]


def _column(given: dict[str, Any], name: str, prefix: str) -> str | None:
    column = given.pop(name, None)
    if not isinstance(column, str | int | None):
        raise UsageError(f"{prefix}{name} must be {_COLUMN_KEY.text}")
    if column is not None and not isinstance(given.get("data"), str):
        found = "a list" if "data" in given else "not given"
        raise UsageError(f"{prefix}{name} picks a column of a file, but {prefix}data is {found}")
    return None if column is None else str(column)


def _load_data(
    weighted: bool, given: dict[str, Any], options: ReadOptions, prefix: str, dates: bool
) -> None:
    """The data of `categorical` are `weighted`, and become its values."""
    column, weight = (_column(given, name, prefix) for name in ("column", "weight"))
    data = given.get("data")
    if weighted and "data" in given:
        if "values" in given:
            raise UsageError(f"give {prefix}values or {prefix}data, not both")
        given["values"] = given.pop("data")
    if not isinstance(data, str):
        return
    from rvgen.language.data_params import read_sample, read_weighted

    if not weighted:
        given["data"] = _once(read_sample, data, options, column, dates)
        return
    given["values"], weights = _once(read_weighted, data, options, column, weight)
    if weights is not None:
        if given.keys() & {"probs", "weights"}:
            problem = f"{data} holds weights already"
            raise UsageError(f"{problem}; drop {prefix}probs and {prefix}weights")
        given["weights"] = weights
