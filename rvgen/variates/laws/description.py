"""What the registry says of a law, as plain data for help, `list`, `info` and the manual."""

import shlex
from typing import Any

from rvgen.core.errors import format_number
from rvgen.variates.laws.base import Law
from rvgen.variates.laws.method_declarations import Method
from rvgen.variates.laws.params import REQUIRED, Param
from rvgen.variates.laws.registry import LAWS


def describe(law: type[Law]) -> dict[str, Any]:
    return {
        "name": law.name,
        "aliases": list(LAWS[law.name][1]) if law.name in LAWS else [],
        "summary": law.summary,
        "definition": law.__doc__ if law.name in LAWS else "",
        "discrete": law.discrete,
        "parameters": [_parameter(param) for param in law.params],
        "methods": [describe_method(method) for method in law.methods().values()],
        "example": example_flags(law),
    }


def _parameter(param: Param) -> dict[str, Any]:
    return {
        "name": param.name,
        "meaning": param.meaning,
        "domain": param.domain.text,
        "required": param.default is REQUIRED,
        "default": None if param.default is REQUIRED else param.default,
        "aliases": list(param.aliases),
        "instead_of": param.instead_of,
    }


def describe_method(method: Method) -> dict[str, Any]:
    return {
        "name": method.name,
        "description": method.description,
        "citation": method.citation,
        "valid": method.valid,
        "exact": method.exact,
        "from_uniforms": not method.native,
        "options": [_parameter(option) for option in method.options],
    }


def example_flags(law: type[Law]) -> str:
    """The law's typical parameters, as they are typed."""
    words = []
    for name, value in law.example.items():
        typed = ",".join(map(format_number, value if isinstance(value, list | tuple) else [value]))
        words += [f"--{name}", "observations.csv" if name == "data" else typed]
    return shlex.join(words)


def signature(law: type[Law]) -> str:
    """The parameters in positional order, as in `shape, rate=1 or scale`."""
    parts: dict[str, str] = {}
    for param in law.params:
        if param.instead_of:
            parts[param.instead_of] += f" or {param.name}"
        elif param.default is REQUIRED or param.default is None:
            parts[param.name] = param.name
        else:
            parts[param.name] = f"{param.name}={format_number(param.default).lower()}"
    return ", ".join(parts.values())


def method_names(law: type[Law]) -> list[str]:
    """With ~ after each approximate one."""
    return [method.name + ("" if method.exact else "~") for method in law.methods().values()]
