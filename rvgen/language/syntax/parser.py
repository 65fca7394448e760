"""The syntax of expressions: text in, a tree out. Nothing here gives a name a meaning."""

import re
from collections.abc import Iterable, Iterator
from functools import lru_cache
from itertools import pairwise
from typing import Any, NamedTuple

from rvgen.core import UsageError, cell_width, printable, unknown

MAX_LENGTH = 100_000
MAX_DEPTH = 100
MAX_DIGITS = 400
# An error shows so many characters of an expression, and at most so many before its caret.
_SHOWN, _SHOWN_BEFORE = 76, 50

_TOKEN = re.compile(
    r"""\s*(?:
    (?P<dice>[0-9]+[dD][0-9]+(?![\w.]))
    |(?P<number>(?:\d+(?:_\d+)*(?:\.(?:\d+(?:_\d+)*)?)?|\.\d+)(?:[eE][-+]?\d+)?)
    |(?P<text>r?(?:"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'))
    |(?P<name>(?:[^\W\d]\w*|`(?:[^`]|``)+`)(?:\.(?:[^\W\d]\w*|`(?:[^`]|``)+`))*)
    |(?P<sign>\*\*|//|[<>=!]=|&&|\|\||[-+*/%^<>=()\[\],&|!;])
    |(?P<end>\Z)
    |(?P<stray>.))""",
    re.VERBOSE | re.DOTALL,
)
DICE = re.compile(r"([0-9]{0,30})[dD]([0-9]{1,30})")
_SPELLINGS = {"**": "^", "&": "and", "&&": "and", "|": "or", "||": "or", "!": "not"}
_LOOKALIKES = str.maketrans("−×÷·“”‘’", "-*/*\"\"''")
# What was meant by a token that stands where an operator should.
_HINTS = {
    "=": "to compare, write ==",
    ";": "a ; follows a named draw, as in u = normal(); u * u",
    "!": "write factorial(k)",
    "²": "write ^2",
    "³": "write ^3",
    "if": "write where(condition, yes, no)",
    "in": 'write (x == "a") or (x == "b")',
    "is": "write == or is_missing(x)",
    **{word.upper(): f"write {word}, in lower case" for word in ("and", "or")},
}
_ESCAPES = {"n": "\n", "t": "\t", "r": "\r"}
COMPARISONS = ("<", "<=", ">", ">=", "==", "!=")
_NOT, _COMPARE, _UNARY, _POWER = 3, 4, 7, 8
_PRECEDENCE = {"or": 1, "and": 2, **dict.fromkeys(COMPARISONS, _COMPARE), "+": 5, "-": 5}
_PRECEDENCE |= {"*": 6, "/": 6, "//": 6, "%": 6, "^": _POWER}


class SourceSpan(NamedTuple):
    """A stretch of an expression's text."""

    source: str
    start: int
    stop: int

    @property
    def text(self) -> str:
        return self.source[self.start : self.stop]

    def error(self, message: str) -> UsageError:
        """The message, then the text around this place with a caret under it."""
        first = max(0, self.start - _SHOWN_BEFORE)
        last = first + _SHOWN
        flat = re.sub(r"\s", " ", self.source)
        before = ("..." if first else "") + printable(flat[first : self.start])
        after = printable(flat[self.start : last]) + ("..." if len(flat) > last else "")
        return PlacedError(f"{message}\n  {before}{after}\n  {' ' * cell_width(before)}^")

    def unknown(self, what: str, name: str, known: Iterable[str], hint: str = "") -> UsageError:
        return self.error(str(unknown(what, name, known, hint)))


class PlacedError(UsageError):
    """An error that already shows its place in an expression."""


class Node(NamedTuple):
    """`form` is number, text, name, list, call or operator; `value` is the literal or the name.

    A name may have dots, as `scipy.rice` has, and dice such as `2d6` are names too. The form `let`
    gives its first argument the name `value` inside its second.
    """

    form: str
    value: Any
    place: SourceSpan
    args: tuple["Node", ...] = ()
    keywords: tuple[tuple[str, "Node"], ...] = ()
    depth: int = 1

    @property
    def children(self) -> tuple["Node", ...]:
        return (*self.args, *(node for _, node in self.keywords))

    def walk(self) -> Iterator["Node"]:
        yield self
        for child in self.children:
            yield from child.walk()


class _Token(NamedTuple):
    form: str
    text: str
    place: SourceSpan


@lru_cache(maxsize=256)
def parse(source: str) -> Node:
    if len(source) > MAX_LENGTH:
        raise UsageError(f"an expression may have {MAX_LENGTH:,} characters, not {len(source):,}")
    parser = _Parser(source)
    node = parser.statements()
    parser.expect("", "an operator or the end")
    return node


def _tokens(source: str) -> list[_Token]:
    tokens = []
    for match in _TOKEN.finditer(source):
        form = match.lastgroup or ""
        if form == "stray" and match[form].translate(_LOOKALIKES) != match[form]:
            return _tokens(_with_ascii_signs(source, match.start(form)))
        text, place = match[form], SourceSpan(source, *match.span(form))
        if form == "stray":
            hints = {".": "attributes are not allowed", **dict.fromkeys("\"'`", "unclosed quote")}
            raise place.error(hints.get(text, f"unexpected character {text!r}"))
        if form == "sign" or text in ("and", "or", "not"):
            form, text = "sign", _SPELLINGS.get(text, text)
        tokens.append(_Token("name" if form == "dice" else form, text, place))
    return tokens


def _with_ascii_signs(source: str, start: int) -> str:
    """The text with a word processor's signs made plain, from `start` on and outside quotes."""
    quoted = r""""[^"]*"|'[^']*'|(.)"""
    rest = re.sub(quoted, lambda m: m[1].translate(_LOOKALIKES) if m[1] else m[0], source[start:])
    return source[:start] + source[start].translate(_LOOKALIKES) + rest[1:]


def _number(token: _Token) -> int | float:
    """An int if it is written with no point or exponent, or is a whole `1e9`; else a float."""
    text = token.text.replace("_", "").lower()
    if len(text) > MAX_DIGITS:
        raise token.place.error(f"a number may have {MAX_DIGITS} digits")
    before = token.place.source[max(0, token.place.start - 3) : token.place.start]
    grouped = re.match(r"0\d\d(?!\d)", text) and re.search(r"\d, ?\Z", before)
    if grouped or re.match(r"000(?!\d)", text):
        problem = f"{token.text} is no way to write a number"
        raise token.place.error(f"{problem}; leave out thousands commas, or write 50_000")
    mantissa, _, exponent = text.partition("e")
    if float(text) == float("inf") or (float(text) == 0 and mantissa.strip("0.")):
        raise token.place.error(f"{token.text} is outside the range of float64")
    whole, _, fraction = mantissa.partition(".")
    if "." not in text and not exponent:
        return int(text)
    if exponent and len(fraction) <= int(exponent) < 310:
        return int(whole + fraction) * int(10 ** (int(exponent) - len(fraction)))
    return float(text)


def _refuse_grouped_digits(args: list[Node]) -> None:
    """In max(x - 12,500, 0), the comma with no space after it is not like the other."""
    commas = [a.place.source[a.place.stop - 1 : b.place.stop] for a, b in pairwise(args)]
    for text, after in zip(commas, args[1:], strict=True):
        if re.fullmatch(r"\d,\d{3}(\.\d+)?", text) and any(", " in other for other in commas):
            raise after.place.error("leave out thousands commas, or put a space after this one")


def percentage(value: float) -> float:
    """`value` per cent, by moving the decimal point: 1.1% is the same number as 0.011."""
    from decimal import Decimal

    return float(Decimal(repr(value)) / 100)


def quoted(text: str) -> str:
    """Text as an expression quotes it, with nothing in it that a terminal would act on."""
    letters = {value: key for key, value in _ESCAPES.items()} | {"\\": "\\", '"': '"'}

    def escaped(match: re.Match[str]) -> str:
        return "\\" + letters.get(match[0], f"x{ord(match[0]):02x}")

    return '"' + re.sub(r'[\\"\x00-\x1f\x7f-\x9f]', escaped, text) + '"'


def _bare(name: str) -> str:
    """A name without its backticks. Inside them, two stand for one."""
    return re.sub(r"`((?:[^`]|``)+)`", lambda match: match[1].replace("``", "`"), name)


def _unquoted(text: str) -> str:
    escapes = r"\\(x[0-9a-fA-F]{2}|u(?![dD][89a-fA-F])[0-9a-fA-F]{4}|.)"
    return text[2:-1] if text[0] == "r" else re.sub(escapes, _unescaped, text[1:-1])


def _unescaped(match: re.Match[str]) -> str:
    letter = match[1]
    if len(letter) > 1:
        return chr(int(letter[1:], 16))
    return _ESCAPES.get(letter, letter if letter in "\\\"'" else match[0])


class _Parser:
    """Reads tokens by precedence climbing: `expression(n)` takes operators tighter than n."""

    def __init__(self, source: str) -> None:
        self.tokens = _tokens(source)
        self.position = self.nesting = 0

    @property
    def next(self) -> _Token:
        return self.tokens[self.position]

    def accept(self, sign: str) -> bool:
        found = self.next.text == sign and self.next.form in ("sign", "end")
        if found and sign:  # the end stays, for whatever looks next
            self.position += 1
        return found

    def expect(self, sign: str, wanted: str) -> None:
        if self.accept(sign):
            return
        token = self.next
        if token.text == "[":
            raise token.place.error("subscripts are not allowed")
        operand = token.form in ("name", "number") or token.text == "("
        hint = _HINTS.get(token.place.text, "to multiply, write *" if operand else "")
        raise self.unexpected(wanted, hint and f"; {hint}")

    def unexpected(self, wanted: str, hint: str = "") -> UsageError:
        found = repr(self.next.place.text) if self.next.text else "the end"
        return self.next.place.error(f"syntax error: expected {wanted}, found {found}{hint}")

    def node(self, form: str, value: Any, start: SourceSpan, *args: Node, **more: Any) -> Node:
        place = start._replace(stop=self.tokens[self.position - 1].place.stop)
        node = Node(form, value, place, args, **more)
        depth = 1 + max((child.depth for child in node.children), default=0)
        if depth > 2 * MAX_DEPTH:
            raise start.error(f"more than {2 * MAX_DEPTH} operations are chained here")
        return node._replace(depth=depth)

    def statements(self) -> Node:
        """An expression, after any number of `name = expression;`."""
        named = []
        has_semicolon = any(token.text == ";" for token in self.tokens)
        while has_semicolon and self.next.form == "name":
            if self.tokens[self.position + 1].text != "=":
                break
            token, self.position = self.next, self.position + 2
            named.append((token, self.expression(0)))
            name = _bare(token.text)
            if not self.next.text or (self.accept(";") and not self.next.text):
                raise self.unexpected("the value to give", f", as in ...; {name}")
            if self.tokens[self.position - 1].text != ";":
                self.expect(";", "an operator or ';'")
        node = self.expression(0)
        if named:
            self.accept(";")
        for token, value in reversed(named):
            node = self.node("let", _bare(token.text), token.place, value, node)
        return node

    def expression(self, least: int) -> Node:
        self.nesting += 1
        start = self.next.place
        if self.nesting > MAX_DEPTH:
            raise start.error(f"the expression is nested more than {MAX_DEPTH} deep")
        left = self.operand()
        while self.next.form == "sign" and (level := _PRECEDENCE.get(self.next.text, 0)) > least:
            sign = self.next.text
            self.position += 1
            if sign == "%" and self.next.text in ("", ",", ")", "]"):
                left = self.percent(left, start, alone=least == 0)
                break
            right = self.expression(_UNARY if level == _POWER else level)
            left = self.node("operator", sign, start, left, right)
            if level == _COMPARE and self.next.form == "sign" and self.next.text in COMPARISONS:
                raise self.next.place.error("comparisons do not chain; write (a < b) and (b < c)")
        self.nesting -= 1
        return left

    def percent(self, left: Node, start: SourceSpan, *, alone: bool) -> Node:
        """A % that ends an argument. Among operators it could be taken for a remainder."""
        signed = left.form == "operator" and left.value in ("+", "-") and len(left.args) == 1
        literal = left.args[0] if signed else left
        if not alone or literal.form != "number":
            raise self.unexpected("a value", "; a percentage goes in parentheses, as in x * (5%)")
        value = percentage(literal.value)
        return self.node("number", -value if left.value == "-" else value, start)

    def operand(self) -> Node:
        token = self.next
        for sign, level in (("-", _UNARY), ("+", _UNARY), ("not", _NOT)):
            if self.accept(sign):
                return self.node("operator", sign, token.place, self.expression(level))
        if self.accept("("):
            inner = self.expression(0)
            self.expect(")", "')'")
            return inner
        if self.accept("["):
            return self.node("list", None, token.place, *self.arguments("]")[0])
        if token.form in ("sign", "end"):
            raise self.unexpected("a value", "; write abs(x)" if token.place.text == "|" else "")
        self.position += 1
        if token.form == "number":
            return Node("number", _number(token), token.place)
        if token.form == "text":
            return Node("text", _unquoted(token.text), token.place)
        if self.accept("("):
            args, named = self.arguments(")", keys=token.text.lower() == "object")
            if token.text in ("min", "max"):
                _refuse_grouped_digits(args)
            return self.node("call", token.text, token.place, *args, keywords=tuple(named.items()))
        return Node("name", _bare(token.text), token.place)

    def arguments(self, closing: str, keys: bool = False) -> tuple[list[Node], dict[str, Node]]:
        """The `keys` of an object may be in quotes."""
        args: list[Node] = []
        keywords: dict[str, Node] = {}
        while not self.accept(closing):
            token = self.next
            named = token.form == "name" or (keys and token.form == "text")
            if named and self.tokens[self.position + 1].text == "=" and closing == ")":
                name = (_bare if token.form == "name" else _unquoted)(token.text)
                if name in keywords:
                    raise token.place.error(f"{token.text} is given twice")
                self.position += 2
                keywords[name] = self.expression(0)
            elif keywords and token.text:
                problem = "a value without a name cannot follow a named one"
                raise token.place.error(f"{problem}; to compare, write ==")
            else:
                args.append(self.expression(0))
            if not self.accept(","):
                self.expect(closing, f"',' or '{closing}'")
                break
        return args, keywords
