"""The fake text that a column's name asks for."""

import re
from typing import NamedTuple

# The helper column that a table needs, as `place()`, if it has a city, a state or a postcode.
PLACE = "us_place"


class Fake(NamedTuple):
    """Lengths are in characters. `values` is how many `unique` has, or 0 if it refuses."""

    expression: str
    longest: int
    values: float
    shortest: int = 0

    @property
    def is_one_name(self) -> bool:
        return self.expression in ("first_name()", "last_name()")

    @property
    def needs_place(self) -> bool:
        return self.expression.startswith(f"{PLACE}.")


_PEOPLE = (
    "user|person|people|customer|client|employee|staff|member|author|artist|contact|actor|student"
    "|teacher|patient|owner|manager|composer|director|driver|passenger|player|recipient|sender"
)
_FIRMS = (
    "compan(y|ies)|supplier|vendor|shipper|publisher|manufacturer|organi[sz]ation|employer|brand"
)
# A pattern matches the last words of a name, and the first that matches wins.
_FAKES = {
    "e_?mail(_address)?|mail": Fake("email()", 44, 1e18, 14),
    "(first|given|middle|fore)_?name|fname": Fake("first_name()", 11, 2000, 2),
    "(last|family|sur|maiden)_?name|lname": Fake("last_name()", 13, 5000, 2),
    "(user|nick|screen)_?name|login|handle": Fake("username()", 32, 1e18, 3),
    f"(full|display|real)_?name|({_PEOPLE})(s?_name)?": Fake("full_name()", 28, 2e8, 5),
    f"({_FIRMS})(s?_name)?": Fake("company()", 50, 9e9, 7),
    f"job(_title)?|occupation|profession|({_PEOPLE})s?_title": Fake("job()", 31, 160, 4),
    "(tele)?phone(_?(number|no))?|mobile|cell|tel|fax": Fake("phone()", 14, 25_900, 14),
    "ipv6(_address)?": Fake("ipv6()", 38, 1e14, 20),
    "ip(v4)?(_addr(ess)?)?": Fake("ipv4()", 15, 3e9, 7),
    "url|uri|website|homepage|home_page|link|endpoint": Fake("url()", 62, 2e8, 33),
    "(street|address|addr)(_line)?": Fake("street_address()", 29, 7e8, 8),
    "(city|cities|town)(_name)?": Fake(f"{PLACE}.city", 22, 0, 3),
    "(address|billing|shipping|home)(es)?_state|province|state_code": Fake(
        f"{PLACE}.state", 2, 0, 2
    ),
    "zip(_?code)?|post(al)?_?code": Fake(f"{PLACE}.postcode", 5, 0, 5),
    "countr(y|ies)(_name)?": Fake("country()", 32, 199, 4),
    "uuid|guid": Fake("uuid()", 36, 1e18, 36),
    "description|comments?|notes?|body|content|message|summary|bio|remarks?|reason|subject|text"
    "|title": Fake("sentence()", 77, 1e11, 22),
}


def words_of(name: str) -> str:
    """`billingAddress2` and `Billing Address` are both `billing_address`."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})", "_", name)
    return re.sub(r"(?<!ipv)(?<!md)_?\d+$", "", "_".join(re.findall(r"[^\W_]+", spaced.lower())))


def ends_with(pattern: str, name: str) -> bool:
    """Whether the last words of a name match a regular expression."""
    return bool(re.search(rf"(^|_)({pattern})$", words_of(name)))


def fake_for(column: str, table: str = "") -> Fake | None:
    """The table's name settles a column such as `name`, which says little by itself."""
    if words_of(column) in ("name", "state", "title"):
        column = f"{words_of(table)}_{words_of(column)}"
    return next((fake for pattern, fake in _FAKES.items() if ends_with(pattern, column)), None)
