"""Text: which columns are labels that a spec may list, and what is made up for the others."""

import math
import re
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache
from ipaddress import IPv4Address, IPv4Network
from itertools import takewhile

import numpy as np

from rvgen.core import Array
from rvgen.infer.lookalike.observed import CROWD, Observed
from rvgen.infer.names import Fake, ends_with, fake_for, words_of
from rvgen.language import quoted
from rvgen.language.fake import frozen

MOST_LABELS, FEW_LABELS, LONGEST_LABEL = 250, 20, 80
OTHER = b"other"
TRIED = 500

# What gives a value away, and the name of a column whose fake text takes its place.
_SIGNS = {
    r"[^\s@]@[^\s@]+\.\w": "email",
    r"^(\w+://|www\.)": "url",
    r"^[0-9a-fA-F]{8}(-[0-9a-fA-F]{4}){3}-[0-9a-fA-F]{12}$": "uuid",
    r"^\d{1,3}(\.\d{1,3}){3}$": "ip",
    r"^[0-9a-fA-F]{1,4}(:[0-9a-fA-F]{0,4}){3,7}$": "ipv6",
    r"(?i)^\d+\w? .*\b(st|street|ave|avenue|rd|road|lane|ln|drive|dr|blvd|way|ct)\b": "street",
    r"^@\w+$": "username",
    r"^(Mrs?|Ms|Miss|Dr|Prof)\.? \w": "full_name",
    r"^(\+\d[\d ()./-]{7,}|(1[ -])?\(?\d{3}\)?[ .-]?\d{3}[ .-]\d{4})$": "phone",
    r"^(?!\d\d[/-]\d\d[/-]\d+$)0\d{1,4}[ /-]?\d[\d -]{6,10}$": "phone",
    # Codes: many digits that are no range or date, or a long mix of digits and letters.
    r"^(?!\d{4}-\d\d-\d\d|\d+ ?- ?\d+$|\d\d?[/.]\d\d?[/.]\d+$).*\d([ ()./-]{0,2}\d){6}": "",
    r"^(?=(.*\d){3})(?=(.*[A-Za-z]){3})[A-Za-z0-9]{12,}$": "",
}
_PERSONAL = (
    "email()", "first_name()", "last_name()", "full_name()", "username()", "phone()", "ipv4()",
    "ipv6()", "street_address()", "uuid()",
)  # fmt: skip
PERSONS = (
    "user|customer|client|patient|employee|member|student|person|account|subject|participant"
    "|respondent|subj|acct|a_c"
)
_PHONES = "((tele)?phone|mobile|cell|tel|fax)(_?(no|num|number))?"
_CARDS = "credit_?card|(card|cc)_?(no|num|number)|pan"
SECRETS = (
    f"password|passwd|secret|token|api_key|ssn|social_security|iban|passport|plate|mrn|imei|pin"
    "|sort_code"
    f"|{_PHONES}|{_CARDS}|({PERSONS}|session|device|licen[cs]e|tax|national|insurance|security"
    "|passport)_?(id|no|nr|num|number|key|ref)"
    f"|({PERSONS})_?code"
)
_PRIVATE_NETWORKS = ("10.0.0.0/8", "172.16.0.0/12", "192.168.0.0/16")
_PEOPLE = "name|doctor|physician|agent|rep|assignee|reporter|buyer|seller|(created|updated)_by"
# Values that show a column such as `customer` or `contact` to hold no names after all.
_ANSWERS = (
    "yes|no|true|false|[yntf]|none|unknown|other|new|returning|member|guest|casual|cellular"
    "|(tele)?phone|e-?mail|post"
)
_WORDS = Fake('word() + " " + word()', 0, 2e5)
# Such as jsmith42 or X7K2P9, but not 81.4ms or 1500kg.
_HANDLE = r"(?!(\d+\.\d+[A-Za-z]+|\d+[a-z]{1,3}|\d+[kKMG]i?B)$)(?=.*[0-9])(?=.*[A-Za-z])[\w.]{6,}"


def _texts(values: Array) -> list[str]:
    """Values from all along the array."""
    return [v.decode(errors="replace") for v in values[:: len(values) // TRIED + 1].tolist()]


@cache
def _known(names: str) -> frozenset[str]:
    first = next(iter(frozen.table(names).values()))
    return frozenset(name.decode().lower() for name in first.tolist())


def _sign(text: str) -> str | None:
    return next((name for sign, name in _SIGNS.items() if re.search(sign, text[:200])), None)


def _person(text: str) -> str | None:
    """Which name of a person the text may be, by the US lists of names."""
    words = re.findall(r"[^\W\d_]+", text.lower())
    if not 0 < len(words) <= 5 or re.search(r"\d", text):
        return None
    first, last = ([w in _known(names) for w in words] for names in ("first_names", "last_names"))
    if len(words) == 1:
        return "first_name" if first[0] else "last_name" if last[0] else None
    initial = len(words[0]) == 1 and last[-1]
    return "full_name" if first[0] or initial or ("," in text and any(first)) else None


def _revealed(texts: Sequence[str]) -> str | None:
    """What the values show themselves to be, as a column's name. A code is the empty name."""
    signs = Counter(sign for sign in map(_sign, texts) if sign is not None)
    if 2 * signs.total() >= len(texts):
        return signs.most_common(1)[0][0]
    handles = sum(bool(re.fullmatch(_HANDLE, text)) for text in texts)
    if handles > max(len(texts) / 2, FEW_LABELS) and not _prefix(texts):
        return ""
    people = Counter(filter(None, map(_person, texts)))
    if people["full_name"] >= 0.4 * len(texts):
        return "full_name"
    # Many plain words, such as White and May, are names too.
    if people["first_name"] >= max(0.6 * len(texts), 2):
        return "first_name"
    return "last_name" if people.total() >= max(0.6 * len(texts), 12) else None


def is_personal(column: Observed, table: str) -> bool:
    """Whether the column's name or its values show that it tells people apart."""
    texts, fake = _texts(column.tally[0]), fake_for(column.name, table)
    by_name = ends_with(SECRETS, column.name) or bool(fake and fake.expression in _PERSONAL)
    by_name |= ends_with(_PEOPLE, column.name) and not re.search(r"(?i).name$", column.name)
    is_question = words_of(column.name).count("_") > 3
    is_answer = all(re.fullmatch(_ANSWERS, text.lower()) for text in texts)
    if by_name and not is_question and not is_answer:
        return True
    return _revealed(texts) in ("email", "phone", "username", "full_name")


def is_revealing(column: Observed) -> bool:
    """Whether the values look like names, addresses or long codes."""
    return _revealed(_texts(column.tally[0])) is not None


def is_numbered(column: Observed) -> bool:
    """Whether these are codes such as P-042, of one prefix and a number."""
    texts = _texts(column.tally[0])
    digits = r"\d+" if len(texts) > FEW_LABELS else r"\d{3,}"
    code = re.escape(prefix := _prefix(texts)) + digits
    plain = prefix and " " not in prefix
    return bool(plain) and all(re.fullmatch(code, text) for text in texts)


def as_labels(column: Observed) -> Observed | None:
    """The column with only such labels as a spec may list, or None if most cells have none."""
    values, counts = column.tally
    order = np.argsort(-counts, kind="stable")[:MOST_LABELS]
    kept = [i for i in order if column.holders[i] >= CROWD and is_label(values[i])]
    if 2 * counts[kept].sum() < counts.sum():
        return None
    if len(kept) == len(values):
        return column
    is_kept = np.isin(column.values, values[kept])
    return replace(column, values=np.where(is_kept, column.values, OTHER))


def is_label(value: bytes) -> bool:
    text = value.decode(errors="replace")
    return len(text) <= LONGEST_LABEL and _sign(text) is None


def made_up(column: Observed, table: str) -> Fake:
    """Text of the column's sort. Of the data, it holds at most punctuation and a shared prefix."""
    texts, rows = _texts(column.tally[0]), len(column.values)
    sort = _revealed(texts)
    worded = 2 * sum(" " in text for text in texts) > len(texts)
    by_name, by_value = fake_for(column.name, table), fake_for(sort or "")
    fake = (by_name or by_value) if sort and sort.endswith("name") else (by_value or by_name)
    fake = _failing_card(column.name, texts) or _private_addresses(texts) or fake
    if sort is None and is_numbered(column):
        fake = None
    if not fake and (numbered := _numbered(column, texts)):
        return Fake(numbered, 0, 0)
    few = len(texts) <= min(MOST_LABELS, len(column.filled) / 4)
    if few and sort is None and not (fake and is_personal(column, table)):
        return stand_ins(column)
    if not fake and worded and sort is None:
        people = ends_with(_PEOPLE, column.name) and not any(map(str.islower, texts))
        short = sum(text.count(" ") for text in texts) < 3 * len(texts)
        fake = _WORDS if short and not people else fake_for("full_name" if people else "text")
    fake = fake or _pattern(texts)
    # Names of one word, and short lists, often have no repeats by chance.
    if not column.distinct or sort in ("first_name", "last_name") or fake.is_one_name:
        return fake
    if fake.values >= max(rows, 0 if rows >= 30 or "pattern" in fake.expression else 10**4):
        return fake._replace(expression=f"unique({fake.expression})")
    return fake if rows < 30 else fake._replace(expression=f'{fake.expression} + " " + text(row())')


def stand_ins(column: Observed) -> Fake:
    """As many made-up labels as there are real ones, so that grouping by them still works."""
    name = column.path[-1] if column.path[1:] else column.name
    template = name[:20].replace("{", "{{").replace("}", "}}") + "-{}"
    template = template.lstrip("=+-@ ")  # which a spreadsheet would take for a formula
    return Fake(f"format({quoted(template)}, randint(1, {column.variety}))", 0, 0)


def made_up_digits(column: Observed) -> str | None:
    """For integers that are numbers of cards or telephones, digits that are nobody's."""
    fake = _failing_card(column.name, _texts(column.tally[0].astype("S")))
    if not fake and ends_with(_PHONES, column.name) and column.tally[0][0] >= 10**6:
        fake = Fake('pattern("[2-9][0-9]{2}55501[0-9]{2}")', 10, 80_000)
    if fake and column.distinct and len(column.values) <= fake.values:
        return f"unique({fake.expression})"
    return fake and fake.expression


def _passes_luhn(digits: str) -> bool:
    doubled = (sum(divmod(2 * int(digit), 10)) for digit in digits[-2::-2])
    return (sum(doubled) + sum(map(int, digits[::-2]))) % 10 == 0


def _failing_card(name: str, texts: Sequence[str]) -> Fake | None:
    """For card numbers, ones of the same layout whose Luhn sum is odd, and so never passes."""
    cards = [text for text in texts if re.fullmatch(r"[0-9]([ -]?[0-9]){12,18}", text)]
    passing = sum(_passes_luhn(re.sub(r"\D", "", card)) for card in cards)
    if 2 * (len(cards) if ends_with(_CARDS, name) else passing) <= len(texts):
        return None
    layout = Counter(map(_shape, cards)).most_common(1)[0][0]
    places = range(layout.count("9") - 2, 0, -1)  # from the right, less the first and the last
    digits = iter(["4", *("[0-4]" if place % 2 else "[02468]" for place in places), "[13579]"])
    regex = re.sub("9", lambda _: next(digits), layout)
    return Fake(f"pattern({quoted(regex)})", 0, 5.0 ** (len(places) + 1))


def _private_addresses(texts: Sequence[str]) -> Fake | None:
    """For IP addresses of which any is private, ones in the private network that has the most."""
    addresses = []
    for text in texts:
        with suppress(ValueError):
            addresses.append(IPv4Address(text))
    if 2 * len(addresses) < len(texts) or all(each.is_global for each in addresses):
        return None
    networks = map(IPv4Network, _PRIVATE_NETWORKS)
    network = max(networks, key=lambda net: sum(each in net for each in addresses))
    return Fake(f'ipv4("{network}")', 15, network.num_addresses - 2)


def fresh_start(low: int, high: int, count: int) -> int:
    """A round start for `count` numbers that are as long as the real ones, and none of them."""
    size: int = 10 ** (len(str(high)) - 1)
    above = (high // size + 1) * size + 1
    return size + 1 if size + count < low or above + count >= 2**63 else above


def _prefix(texts: Sequence[str]) -> str:
    """The short start, such as ORD-, that many different values share."""
    pairs = zip(min(texts), max(texts), strict=False)
    start = "".join(a for a, _ in takewhile(lambda p: p[0] == p[1] and not p[0].isdigit(), pairs))
    return start if len(texts) >= CROWD and len(start) <= 10 else ""


def _numbered(column: Observed, texts: Sequence[str]) -> str | None:
    """Codes such as C-0042 that repeat, or whose numbers fill most of their range."""
    prefix, count = _prefix(texts), column.variety
    digits = [text[len(prefix) :] for text in texts]
    if count < 3 or not all(re.fullmatch("[0-9]{1,6}", text) for text in digits):
        return None
    low, high = min(map(int, digits)), max(map(int, digits))
    if high - low >= 2 * count and (column.distinct or not prefix):
        return None
    if not (column.distinct and low <= 1):
        low = fresh_start(low, high, count)
    high = low + count - 1
    width = f":0{len(digits[0])}d" if len(set(map(len, digits))) == 1 else ""
    template = prefix.replace("{", "{{").replace("}", "}}") + f"{{{width}}}"
    counted = f"row() + {low - 1}" if low > 1 else "row()"
    number = counted if column.distinct else f"randint({low}, {high})"
    return f"format({quoted(template)}, {number})"


_CLASSES = {"9": ("0-9", 10), "A": ("A-Z", 26), "a": ("a-z", 26)}


def _shape(text: str) -> str:
    """9 for each digit, A for each capital, a for each other letter, and ASCII's signs."""
    return "".join(map(_class_of, text[:LONGEST_LABEL]))


def _class_of(letter: str) -> str:
    if letter.isdigit():
        return "9"
    if letter.isupper():
        return "A"
    return letter if letter.isascii() and letter.isprintable() and not letter.isalpha() else "a"


def _pattern(texts: Sequence[str]) -> Fake:
    """The commonest arrangement of digits, letters and signs, or else any of them in any order."""
    prefix = _prefix(texts)
    shapes = Counter(_shape(text[len(prefix) :]) for text in texts)
    shape, count = shapes.most_common(1)[0]
    if 2 * count > len(texts) and re.search("[9Aa]", shape):
        runs = [(run[1], len(run[0])) for run in re.finditer(r"(.)\1*", shape)]
        classes = [(*_CLASSES.get(letter, (re.escape(letter), 1)), n) for letter, n in runs]
    else:
        used = [kind for letter, kind in _CLASSES.items() if any(letter in s for s in shapes)]
        if re.fullmatch("[0-9a-f]+", "".join(text[len(prefix) :] for text in texts)):
            used = [_CLASSES["9"], ("a-f", 6)]
        ranges, sizes = zip(*(used or [_CLASSES["a"]]), strict=True)
        length = max(sorted(map(len, shapes.elements()))[len(texts) // 2], 1)
        classes = [("".join(ranges), sum(sizes), length)]
    regex = "".join(
        (f"[{letters}]" if size > 1 else letters) + (f"{{{n}}}" if n > 1 else "")
        for letters, size, n in classes
    )
    values = math.prod(size**n for _, size, n in classes)
    return Fake(f"pattern({quoted(re.escape(prefix) + regex)})", 0, min(values, 1e18))
