"""Making a condition of SQL hold, by narrowing the values of its columns."""

import math
import re
from contextlib import suppress
from datetime import date, timedelta
from decimal import Decimal
from functools import partial
from operator import eq, ge, gt, le, lt, ne
from typing import Any

from sqlglot import exp

from rvgen.infer.schemas.model import Schema, SqlColumn, SqlTable
from rvgen.infer.values.choose import counts_rows
from rvgen.infer.values.fields import NUMBERS, TIMES, measured
from rvgen.infer.values.patterns import regex_of

Node = Any  # of sqlglot's tree
_NULL_SAFE = {"is": "=", "nullsafeeq": "=", "nullsafeneq": "<>"}
_SIGNS = {"eq": "=", "neq": "<>", "lt": "<", "lte": "<=", "gt": ">", "gte": ">=", **_NULL_SAFE}
_OPPOSITE = {"=": "<>", "<>": "=", "<": ">=", "<=": ">", ">": "<=", ">=": "<"}
_MIRRORED = {"=": "=", "<>": "<>", "<": ">", "<=": ">=", ">": "<", ">=": "<="}
_TESTS = {"=": eq, "<>": ne, "<": lt, "<=": le, ">": gt, ">=": ge}
# An array is drawn with one item, so each of these is 1.
_ARRAY_SIZES = ("array_ndims", "arraysize", "cardinality")
_SYNTAXES = {"like": "like", "ilike": "like", "glob": "glob", "similarto": "similar"}
_SYNTAXES |= {"regexplike": "regex", "regexpilike": "regex"}
_JSON = {"object": "{}", "array": "[]", "string": '"a"', "number": "1", "boolean": "true"}


class _Unkept(Exception):
    """A condition is not understood, or contradicts another."""


def columns_in(table: SqlTable, node: Node) -> list[SqlColumn]:
    return [column for word in node.find_all(exp.Column) if (column := table.column(word.name))]


def bare(node: Node) -> Node:
    """Without parentheses, collations and the casts that pg_dump adds."""
    while node.key in ("paren", "cast", "collate", "introducer"):
        if node.key == "cast" and node.is_type("date") and node.find(exp.Column):
            break
        node = node.expression if node.key == "introducer" else node.this
    return node


def _call(node: Node) -> tuple[str, list[Node]]:
    """A function's name and arguments."""
    if isinstance(node, exp.Anonymous):
        return node.name.lower(), node.expressions
    return node.key, [node.this]


class Narrower:
    def __init__(self, schema: Schema, table: SqlTable) -> None:
        self.schema, self.table = schema, table
        self.changes: list[tuple[SqlColumn, dict[str, Any]]] = []  # each column as it was before

    def attempt(self, node: Node, truth: bool) -> bool:
        """Narrow the columns until the condition is `truth` or NULL, or else change nothing."""
        mark = len(self.changes)
        with suppress(_Unkept, ValueError, ArithmeticError, re.error):
            self._make(node, truth)
            return True
        while len(self.changes) > mark:
            column, before = self.changes.pop()
            vars(column).update(before)
        return False

    def _set(self, column: SqlColumn, **changes: Any) -> None:
        self.changes.append((column, dict(vars(column))))
        vars(column).update(changes)
        if not column.possible:
            raise _Unkept

    def _own(self, node: Node) -> SqlColumn | None:
        node = bare(node)
        return self.table.column(node.name) if isinstance(node, exp.Column) else None

    def _column(self, node: Node) -> SqlColumn:
        """The column that decides the node's value: for a foreign key, that is the parent's."""
        if not (column := self._own(node)) or column.generated or column.array:
            raise _Unkept
        return self.schema.origin(self.table, column)[1]

    def _literal(self, node: Node) -> str:
        if isinstance(node := bare(node), exp.Neg):
            return f"-{self._literal(node.this)}"
        # SQLite takes "x" for text where no column has that name.
        if isinstance(node, exp.Column) and not self._own(node):
            return str(node.name)
        if not isinstance(node, exp.Literal | exp.Boolean):
            raise _Unkept
        return str(node.this)

    def _make(self, node: Node, truth: bool) -> None:
        node = bare(node)
        truth ^= bool(node.args.get("negate"))
        name, arguments = _call(node)
        if name == "boolean" or (name == "literal" and node.is_int):
            if bool(node.to_py()) != truth:
                raise _Unkept
        elif name == "not":
            self._make(node.this, not truth)
        elif name in ("and", "or"):
            self._join(list(node.flatten()), truth, any_one=truth == (name == "or"))
        elif name == "if" or (name == "case" and not node.this):
            self._join(self._branches(node, truth), True, any_one=True)
        elif name == "between":
            low, high = (exp.paren(node.args[end]) for end in ("low", "high"))
            self._make(exp.and_(exp.paren(node.this) >= low, exp.paren(node.this) <= high), truth)
        elif name == "in" and node.expressions:
            self._among(node.this, [self._literal(x) for x in node.expressions], truth)
        elif name == "is" and isinstance(node.expression, exp.Null):
            if _call(node.this)[0] in _ARRAY_SIZES and not truth:
                node = _call(node.this)[1][0].is_(exp.null())
            if not (column := self._own(node.this)) or column.generated:
                raise _Unkept
            self._set(column, **{"empty" if truth else "filled": True})
        elif name in _SIGNS:
            for column in columns_in(self.table, node) if name in _NULL_SAFE else ():
                self._set(column, filled=True)
            sign = _SIGNS[name] if truth else _OPPOSITE[_SIGNS[name]]
            self._compare(bare(node.this), sign, bare(node.expression))
        elif name in _SYNTAXES and truth:
            regex = regex_of(self._literal(node.expression), _SYNTAXES[name])
            if (text := self._column(node.this)).kind != "text" or text.pattern not in (
                None,
                regex,
            ):
                raise _Unkept
            self._set(text, pattern=regex)
        elif name == "json_valid" and truth:
            self._set(self._column(arguments[0]), kind="json")
        else:
            self._among(node, ["true" if truth else "false"], True)

    def _join(self, parts: list[Node], truth: bool, any_one: bool) -> None:
        if not any_one:
            for part in parts:
                self._make(part, truth)
        elif truth and {x.key for x in parts} == {"eq"} and len({x.this for x in parts}) == 1:
            self._among(parts[0].this, [self._literal(x.expression) for x in parts], True)
        elif not any(self.attempt(x, truth) for x in sorted(parts, key=partial(_empties, truth))):
            raise _Unkept

    def _branches(self, node: Node, truth: bool) -> list[Node]:
        """For each result of IF or CASE: that it is the one taken, and that it is `truth`."""
        tests = node.args.get("ifs") or [node]
        last = node.args.get("default") or node.args.get("false") or exp.true()
        ways, passed = list[Node](), list[Node]()
        for test, result in [*((x.this, x.args["true"]) for x in tests), (exp.true(), last)]:
            for column in () if test.find(exp.Null) else columns_in(self.table, test):
                self._set(column, filled=True)
            ways.append(exp.and_(*passed, test, result if truth else exp.not_(result)))
            passed.append(exp.not_(test))
        return ways

    def _among(self, node: Node, literals: list[str], truth: bool) -> None:
        name, arguments = _call(bare(node))
        if name in ("json_typeof", "jsonb_typeof", "json_type", "jsontype") and truth:
            node = arguments[0]
            literals = [_JSON[x] for x in map(str.lower, literals) if x in _JSON]
        elif name in ("lower", "upper") and truth:
            node, literals = arguments[0], [x for x in literals if x == getattr(x, name)()]
        column = self._column(node)
        values = tuple(dict.fromkeys(measured(column, literal) for literal in literals))
        if column.kind == "boolean" and column.choices is None:
            self._set(column, choices=(Decimal(1), Decimal(0)))
        if truth:
            kept = tuple(x for x in values if column.choices is None or x in column.choices)
            self._set(column, choices=kept)
        elif column.choices is not None or column.kind in ("text", "uuid"):
            self._set(column, banned=column.banned + values)
        elif isinstance(values[0], str):
            raise _Unkept
        else:
            for value in (x for x in values if column.bounds[0] <= x <= column.bounds[1]):
                self._bound(column, ">" if value < column.bounds[1] else "<", value)

    def _compare(self, left: Node, sign: str, right: Node) -> None:
        is_cased = left.key in ("lower", "upper", "trim") and bare(left.this) == right
        if is_cased or not columns_in(self.table, left):
            left, sign, right = right, _MIRRORED[sign], left
        name, arguments = _call(left)
        other, operands = _call(right)
        if (sign, other) in (("=", "any"), ("<>", "all")):
            if not isinstance(listed := bare(operands[0]), exp.Array):
                raise _Unkept
            self._among(left, [self._literal(x) for x in listed.expressions], sign == "=")
        elif name in ("if", "case") and (sign, right.name) == ("=", "1"):
            self._make(left, True)
        elif isinstance(left, exp.Predicate | exp.Not) and sign in ("=", "<>"):
            yes, no = (right, exp.not_(right)) if sign == "=" else (exp.not_(right), right)
            self._join([exp.and_(left, yes), exp.and_(exp.not_(left), no)], True, any_one=True)
        elif name in ("num_nonnulls", "num_nulls"):
            bound = int(self._literal(right))
            passing = (n for n in range(len(arguments) + 1) if _TESTS[sign](n, bound))
            count = (max if name == "num_nonnulls" else min)(passing)
            for place, argument in enumerate(sorted(arguments, key=str)):
                self._make(argument.is_(exp.null()), (place < count) == (name == "num_nulls"))
        elif name in _ARRAY_SIZES and _TESTS[sign](1, int(self._literal(right))):
            self._make(arguments[0].is_(exp.null()), False)
        elif name == "mod" and (sign, self._literal(right)) == ("=", "0"):
            if self._own(left.expression):
                self._among(left.expression, ["1"], True)
            else:
                factor = int(self._literal(left.expression))
                self._among(left.this, [str(factor * n) for n in range(1, 11)], True)
        elif name == "year" and sign != "<>":
            column, year = self._column(left.find(exp.Column)), int(self._literal(right))
            if sign not in ("<", "<="):
                self._bound(column, ">=", date(year + 1 if sign == ">" else year, 1, 1))
            if sign not in (">", ">="):
                self._bound(column, "<", date(year if sign == "<" else year + 1, 1, 1))
        elif name in ("length", "octet_length", "char_length"):
            self._length(bare(arguments[0]), sign, int(self._literal(right)))
        elif other in ("lower", "upper", "trim") and bare(right.this) == left and sign == "=":
            self._set(self._column(left), **{} if other == "trim" else {"case": other})
        elif name == "trim" and sign == "<>" and not self._literal(right):
            self._length(left, ">", 0)
        elif self._own(left) and self._own(right):
            later, earlier = (right, left) if "<" in sign else (left, right)
            self._order(later, earlier, sign)
        elif right.find(exp.CurrentTimestamp, exp.CurrentDate):
            # The spec is used later than it is written.
            day = date.today() + timedelta(_days_from_now(right) + (-2 if "<" in sign else 365))
            self._bound(self._column(left), sign, day)
        elif sign in ("=", "<>"):
            self._among(left, [self._literal(right)], sign == "=")
        else:
            self._bound(self._column(left), sign, self._literal(right))

    def _length(self, node: Node, sign: str, n: int) -> None:
        column = self._column(node.this if node.key == "trim" else node)
        if column.kind not in ("text", "binary"):
            raise _Unkept
        least = {"=": n, ">=": n, ">": n + 1, "<>": n + 1}.get(sign, 0)
        most = {"=": n, "<=": n, "<": n - 1}.get(sign, math.inf)
        self._set(column, shortest=max(column.shortest, least), longest=min(column.longest, most))

    def _bound(self, column: SqlColumn, sign: str, bound: Decimal | date | str) -> None:
        if column.kind not in (*NUMBERS, *TIMES) or sign in ("=", "<>"):
            raise _Unkept
        value = bound if isinstance(bound, Decimal) else measured(column, bound)
        if column.kind == "float" and value % 1:
            sign = sign[0]  # a float of 32 bits may hold the bound only roughly
        steps = value / column.step
        if ">" in sign:
            low = math.floor(steps) + 1 if sign == ">" else math.ceil(steps)
            self._set(column, low=max(column.low, low * column.step))
        else:
            high = math.ceil(steps) - 1 if sign == "<" else math.floor(steps)
            self._set(column, high=min(column.high, high * column.step))

    def _order(self, later: Node, earlier: Node, sign: str) -> None:
        """Two columns that must differ are put in order too."""
        a, b = self._own(earlier), self._own(later)
        low, high = self._column(earlier), self._column(later)
        if not (a and b) or sign == "=" or self.table.follows(a.name, b.name):
            raise _Unkept
        if low is not a or high is not b:
            # Two references to one table, or one to the row's own table: see `plans.py`.
            # An earlier row has a lower key if they refer straight to a column that is row().
            targets = (self.schema.target(x, x.columns[0])[1] for x in self.table.foreign_keys)
            if low is not high or (sign != "<>" and not (counts_rows(low) and low in targets)):
                raise _Unkept
            if sign == "<>" and a is low:
                a, b = b, a
            if a is low or (b is low and (a.required or a.filled)):
                raise _Unkept
            if b is not low:
                self._set(b, after=((a.name, True),))
            return
        numbers = a.kind in NUMBERS and b.kind in NUMBERS and a.scale <= b.scale
        numbers &= a.kind != "float" or b.kind == "float"
        keyed = any(key.columns == (b.name,) for key in self.table.keys)
        if not (numbers or a.kind == b.kind in TIMES) or keyed:
            raise _Unkept
        if a.kind == "time":  # these are text, so each gets a part of the day
            middle = (a.bounds[0] + b.bounds[1]) // 2
            self._bound(a, "<=", middle)
            self._bound(b, ">", middle)
            return
        self._set(a, filled=not a.empty, leads=True)
        self._set(b, after=(*b.after, (a.name, "=" not in sign or a.kind == "float")))


def _days_from_now(node: Node) -> float:
    """For the present time, with or without an interval added or taken."""
    node = bare(node)
    if node.key in ("currenttimestamp", "currentdate"):
        return 0
    if node.key in ("date", "attimezone") and not node.expressions:
        return _days_from_now(node.this)
    span = node.expression.sql().lower() if node.key in ("add", "sub") else ""
    if not (length := re.fullmatch(r"\D*(\d+)\W*(year|mon|day)\D*", span)):
        raise _Unkept
    days = int(length[1]) * {"year": 365.25, "mon": 30.44, "day": 1}[length[2]]
    return _days_from_now(node.this) + (days if node.key == "add" else -days)


def _empties(truth: bool, node: Node) -> int:
    """How many columns a condition would empty. Of several ways, the fullest is tried first."""
    tests = (test for test in node.find_all(exp.Is) if isinstance(test.expression, exp.Null))
    return sum(truth != bool(x.args.get("negate") or isinstance(x.parent, exp.Not)) for x in tests)
