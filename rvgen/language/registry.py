"""Every operator, function and special form of expressions. `entries.py` explains the fields.

To add a form, write its builder and give it an entry here. The tests run each example,
and check what each function claims against its values.
"""

import math
from functools import partial
from typing import Any

import numpy as np

from rvgen.core import expit, logit
from rvgen.language.entries import Entry, Form, Function, Needs, Trait
from rvgen.language.functions import directions, evaluation
from rvgen.language.functions import interval_arithmetic as bounds

RISES, FALLS, NEITHER, RISES_IN_ALL = (1, 0), (-1, 0), (0,), (1,)
POSITIVE = (0.0, np.inf)
GAMMA_LEAST_AT = 1.4616321449683623
ANYWHERE, TABLE, RELATED = Needs.NOTHING, Needs.TABLE, Needs.RELATED
FIRST, AFTER_FIRST, ALL = slice(1), slice(1, None), slice(None)
TIME_UNITS = ("seconds", "minutes", "hours", "days", "weeks", "months", "years")
FORMULA_VARIABLES = {"pdf": "x", "cdf": "x", "quantile": "u", "pmf": "k"}
SPREAD = "[sigma], [mean], [corr], [sd], [dim], [rho], [ar1]"
_test = partial(Function, result="bool")
_whole = partial(Function, trend=RISES, result="int", traits=Trait.STEADY)
_same = partial(Function, result="same")
_of = partial(Form, needs=ANYWHERE, repeats="law")
_related = partial(Form, needs=RELATED, raw=True)


def _special(name: str) -> Any:
    return partial(evaluation.scipy_special, name)


def _comparison(sign: str, summary: str, f: Any, trend: tuple[int, int]) -> Function:
    return _test(f"{sign}(a, b)", summary, f, trend, partial(bounds.comparison, f))


def _clamp(usage: str, summary: str, f: Any, trend: tuple[int, ...] = RISES_IN_ALL) -> Function:
    interval = partial(bounds.rising_in_all, f)
    return _same(usage, summary, f, trend, interval, traits=Trait.STEADY | Trait.CLAMPS)


# fmt: off
_FUNCTIONS = [
    _same("+(a, [b])", "The sum", evaluation.plus, RISES_IN_ALL,
          partial(bounds.rising_in_all, evaluation.plus), traits=Trait.STEADY | Trait.WRAPS),
    _same("-(a, [b])", "The difference, or the negative", evaluation.minus, directions.difference,
          bounds.difference, traits=Trait.STEADY | Trait.WRAPS),
    _same("*(a, b)", "The product", np.multiply, directions.product, bounds.product,
          traits=Trait.STEADY | Trait.WRAPS),
    Function("/(a, b)", "The quotient", np.divide, directions.quotient, bounds.quotient,
             traits=Trait.STEADY | Trait.DIVIDES | Trait.POLES),
    _same("//(a, b)", "The quotient, rounded down", np.floor_divide, directions.quotient,
          bounds.floor_quotient, traits=Trait.DIVIDES | Trait.POLES | Trait.JUMPS | Trait.WRAPS),
    _same("%(a, b)", "The remainder, with the sign of b", np.mod, NEITHER, bounds.remainder,
          traits=Trait.DIVIDES | Trait.JUMPS, aliases="mod"),
    _same("^(a, b)", "a to the power b", np.power, directions.power, bounds.power,
          traits=Trait.WRAPS, aliases="pow"),
    _comparison("<", "Less than", np.less, (-1, 1)),
    _comparison("<=", "At most", np.less_equal, (-1, 1)),
    _comparison(">", "Greater than", np.greater, (1, -1)),
    _comparison(">=", "At least", np.greater_equal, (1, -1)),
    _test("==(a, b)", "Equal", np.equal, NEITHER, bounds.equal),
    _test("!=(a, b)", "Not equal", np.not_equal, NEITHER, bounds.unequal),
    _test("and(a, b)", "Both are true", np.logical_and, NEITHER, partial(bounds.logic, np.minimum)),
    _test("or(a, b)", "Either is true", np.logical_or, NEITHER, partial(bounds.logic, np.maximum)),
    _test("not(x)", "True where x is false", np.logical_not, NEITHER, bounds.negation),
    _same("abs(x)", "The absolute value", np.abs, directions.absolute, lowest_at=0.0,
          traits=Trait.STEADY | Trait.WRAPS, in_flags=abs),
    _whole("sign(x)", "-1, 0 or 1", np.sign),
    _whole("round(x, [digits])", "Rounded, with halves going to even", evaluation.rounded),
    _whole("floor(x)", "Rounded down", np.floor),
    _whole("ceil(x)", "Rounded up", np.ceil, aliases="ceiling"),
    _whole("int(x)", "Rounded towards 0", np.trunc, aliases="trunc"),
    Function("float(x)", "The same number as a float", np.positive, RISES),
    _clamp("min(a, b, *more)", "The least", partial(evaluation.fold, np.minimum)),
    _clamp("max(a, b, *more)", "The greatest", partial(evaluation.fold, np.maximum)),
    _clamp("clip(x, low, high)", "x, or the nearer end if it is outside", np.clip, RISES),
    Function("sqrt(x)", "The square root", np.sqrt, RISES, domain=POSITIVE, traits=Trait.STEADY,
             in_flags=math.sqrt),
    Function("cbrt(x)", "The cube root", np.cbrt, RISES),
    Function("exp(x)", "e^x", np.exp, RISES, traits=Trait.EXPONENTIAL, in_flags=math.exp),
    Function("expm1(x)", "e^x - 1, accurate near 0", np.expm1, RISES, traits=Trait.EXPONENTIAL),
    Function("log(x, [base])", "The logarithm, to base e by default", evaluation.log,
             directions.logarithm, bounds.logarithm, in_flags=math.log, aliases="ln"),
    Function("log2(x)", "The log to base 2", np.log2, RISES, domain=POSITIVE, in_flags=math.log2),
    Function("log10(x)", "The common log", np.log10, RISES, domain=POSITIVE, in_flags=math.log10),
    Function("log1p(x)", "log(1 + x), accurate near 0", np.log1p, RISES, domain=(-1.0, np.inf)),
    Function("logit(p)", "The log of the odds, log(p / (1 - p))", logit, RISES, domain=(0.0, 1.0)),
    Function("expit(x)", "1 / (1 + e^-x), the inverse of logit", expit, RISES, aliases="sigmoid"),
    Function("sin(x)", "The sine, of radians", np.sin, NEITHER, bounds.sine,
             traits=Trait.UNEVEN, in_flags=math.sin),
    Function("cos(x)", "The cosine, of radians", np.cos, NEITHER, bounds.cosine,
             traits=Trait.UNEVEN, in_flags=math.cos),
    Function("tan(x)", "The tangent, of radians", np.tan, NEITHER, bounds.tangent,
             traits=Trait.UNEVEN | Trait.POLES, in_flags=math.tan),
    Function("asin(x)", "The inverse sine", np.arcsin, RISES, domain=(-1, 1), aliases="arcsin"),
    Function("acos(x)", "The inverse cosine", np.arccos, FALLS, domain=(-1, 1), aliases="arccos"),
    Function("atan(x)", "The inverse tangent", np.arctan, RISES, aliases="arctan"),
    Function("atan2(y, x)", "The angle of (x, y)", np.arctan2, NEITHER, lambda *_: (-np.pi, np.pi)),
    Function("sinh(x)", "The hyperbolic sine", np.sinh, RISES),
    Function("cosh(x)", "The hyperbolic cosine", np.cosh, lowest_at=0.0),
    Function("tanh(x)", "The hyperbolic tangent", np.tanh, RISES),
    Function("hypot(x, y)", "sqrt(x^2 + y^2)", np.hypot, NEITHER, bounds.hypot),
    Function("erf(x)", "The error function", _special("erf"), RISES),
    Function("erfc(x)", "1 - erf(x), accurate for large x", _special("erfc"), FALLS),
    Function("lgamma(x)", "The logarithm of the gamma function", _special("gammaln"),
             domain=POSITIVE, lowest_at=GAMMA_LEAST_AT),
    Function("factorial(k)", "k!, which is gamma(k + 1)", evaluation.factorial,
             domain=(-1.0, np.inf), lowest_at=GAMMA_LEAST_AT - 1, traits=Trait.POLES),
    Function("choose(n, k)", "The binomial coefficient", evaluation.choose, NEITHER, bounds.choose,
             aliases="comb"),
    # Outside a formula, these names are two laws and a form.
    Function("gamma(x)", "The gamma function", _special("gamma"), domain=POSITIVE,
             lowest_at=GAMMA_LEAST_AT, available="formulas"),
    Function("beta(a, b)", "The beta function", _special("beta"), NEITHER, bounds.beta,
             available="formulas"),
    _same("where(condition, yes, no)", "yes or no", np.where, NEITHER, bounds.where,
          traits=Trait.UNEVEN, available="formulas"),
]

_FORMS = [
    # Choices
    Form("mix(probs, *distributions)", "choices.mix", "One of the distributions, picked by probs "
         "or by weights=", "mix([0.3, 0.7], normal(0, 1), normal(3, 1))", ANYWHERE,
         aliases="mixture", raw=True, passes=AFTER_FIRST),
    Form("where(condition, yes, no)", "choices.where", "yes where the condition holds, else no",
         "where(uniform() < 0.1, 0, gamma(2))", ANYWHERE, aliases="ifelse", passes=AFTER_FIRST),
    Form("truncate(distribution, [low], [high])", "truncation.truncate_call", "The distribution "
         "conditioned on an interval, ends included", "truncate(t(3), low=0)", ANYWHERE),
    # Many draws
    _of("sum_of(k, distribution)", "many_draws.sum_of", "The sum of k draws; k may be "
        "random, and 0", "sum_of(poisson(3), gamma(2))"),
    _of("min_of(k, distribution)", "many_draws.min_of", "The least of k draws",
        "min_of(10, weibull(2))"),
    _of("max_of(k, distribution)", "many_draws.order_of", "The greatest of k draws",
        "max_of(10, normal())"),
    _of("order_of(i, k, distribution)", "many_draws.order_of", "The i-th least of k draws",
        "order_of(2, 5, uniform())"),
    _of("mean_of(k, distribution)", "many_draws.MeanOf", "The mean of k draws",
        "mean_of(30, exp(rate=1))"),
    _of("median_of(k, distribution)", "many_draws.QuantileOf", "The median of k draws",
        "median_of(30, lognormal())"),
    _of("sd_of(k, distribution)", "many_draws.DeviationOf", "The standard deviation of k draws, "
        "over k - 1", "sd_of(30, normal())"),
    _of("quantile_of(p, k, distribution)", "many_draws.QuantileOf", "The p quantile of k draws",
        "quantile_of(0.95, 100, gamma(2))"),
    # Games
    Form("dice([count], [sides])", "dice.Dice", "The total of a roll, also written as 2d6 or d20",
         "dice(2, 6) + d20", ANYWHERE, aliases="die"),
    Form("coin()", "dice.coin", "heads or tails", "coin()", ANYWHERE),
    # Laws by formula
    *(Form(f"{name}(formula, [low], [high])", "by_formula.law", f"The distribution with this "
           f"{what}; or {name}(distribution, value), that function at a value", example,
           ANYWHERE, formula=True) for name, what, example in [
        ("pdf", "density of x, which need not integrate to 1", "pdf(x * (1 - x), 0, 1)"),
        ("cdf", "cumulative distribution function of x", "cdf(x^2, 0, 1)"),
        ("quantile", "quantile function of u", "quantile(-log(1 - u))"),
        ("pmf", "mass function of k, which need not sum to 1", "pmf(1 / k, 1, 10)"),
    ]),
    Form("quantiles(values, [probs], [at], [z])", "numbers.Quantiles", "A number whose quantiles "
         "at probs are these values, with straight lines between", "quantiles([0, 10, 50], "
         "[0, 0.9, 1])", lists="values probs"),
    Form("same_for(key, x, [name])", "same_for.same_for", "The same draw of x wherever the key's "
         "text is the same, in any run with the seed", "same_for(randint(1, 5), email())", TABLE),
    # Rows and empty cells
    Form("row()", "rows.row", "The row's number, from 1", "row()", TABLE),
    Form("uuid()", "uuids.Uuid", "A random UUID, of version 4", "uuid()"),
    *(Form(f"{name}(t)", "uuids.Timed", f"A random {what} for the time t, by which it sorts",
           f'{name}("2026-03-01T12:30")') for name, what in [
        ("uuid7", "UUID of version 7"), ("ulid", "ULID"),
    ]),
    Form("cumsum(x)", "rows.cumsum", "The sum of x up to this row", "cumsum(exp(rate=2))", TABLE,
         other_rows=True),
    Form("unique(x)", "unique.unique", "x, with no value repeated in any shard",
         "unique(randint(1, 1e9))", TABLE),
    Form("position()", "rows.position", "The row's number within its parent or its path, from 1",
         "position()", TABLE),
    Form("lag(x, [k], [start])", "rows.lag", "x of k rows before, 1 by default; start in the first "
         "k rows. A column may lag itself", "lag(normal(), 2, start=0)", TABLE, raw=True,
         other_rows=True, passes=ALL),
    Form("missing(x, p)", "choices.missing", "x, left empty with probability p",
         "missing(normal(), 10%)", passes=FIRST),
    Form("is_missing(x)", "choices.is_missing", "Whether x is empty",
         "is_missing(missing(1, 0.5))"),
    Form("coalesce(x, otherwise)", "choices.coalesce", "x, or otherwise where x is empty",
         "coalesce(missing(1, 0.5), 0)", passes=ALL),
    # Lists and objects
    Form("list(*items)", "nested.list_call", "A list, also written as [a, b]", "list(1, word())"),
    Form("list_of(k, distribution, [distinct])", "nested.list_of", "A list of k draws; k may be "
         "random, and 0", "list_of(poisson(2), word(), distinct=true)", repeats="law"),
    Form("object(*values)", "nested.object_call", "An object, with a key before each value",
         "object(name=full_name(), tags=[word()])", raw=True),
    Form("map_of(k, key, distribution)", "nested.map_of", "An object with k different made-up keys",
         "map_of(poisson(2), word(), uniform())", repeats="law"),
    Form("optional(x, p)", "choices.missing", "x, whose key JSON leaves out with probability p",
         "optional(word(), 10%)", passes=FIRST),
    Form("json([x])", "nested.json", "x as a JSON value, so that its branches may differ in type",
         'json(mix([0.5, 0.5], "none", poisson(3)))'),
    # Text
    Form("pattern(regex)", "patterns.pattern", "A uniform match of a bounded regular expression",
         'pattern("[A-Z]{2}-[0-9]{5}")'),
    Form("format(template, *values)", "formatting.format_call", "The values in a template, as by "
         "Python's str.format", 'format("ORD-{:06d}", row())', raw=True),
    Form("text(x)", "formatting.text", "x as text, as CSV has it", '"No. " + text(poisson(9))'),
    *(Form(f"{name}(x)", "text_functions.whole", f"Text {how}", f"{name}(full_name())")
      for name, how in [
        ("lower", "in lower case"), ("upper", "in upper case"),
        ("trim", "without white space at its ends"),
    ]),
    *(Form(f"{name}(x, n)", "text_functions.end", f"The {which} n characters of text",
           f"{name}(uuid(), 8)") for name, which in [("left", "first"), ("right", "last")]),
    Form("slug(x)", "text_functions.slug", "Text as it would stand in a web address",
         "slug(title())"),
    Form("hex(digits)", "fake_values.hexadecimal", "So many random hexadecimal digits", "hex(32)"),
    Form("length(x)", "text_functions.length", "The characters in text", "length(uuid())"),
    Form("replace(x, old, new)", "text_functions.replace", "Text with every old replaced by new",
         'replace(uuid(), "-", "")'),
    Form("case(x, value, result, *more)", "choices.case", "The result after the first value that "
         "equals x; a last argument is the default", 'case(randint(1, 3), 1, "one", "more")',
         passes=AFTER_FIRST),
    Form("is_in(x, values)", "choices.is_in", "Whether x is one of a list; false where x is empty",
         "is_in(randint(1, 6), [1, 6])", lists="values"),
    # Fake values
    *(Form(f"{name}()", "fake_values.recipe", summary, f"{name}()",
           aliases="name" if name == "full_name" else "") for name, summary in [
        ("first_name", "A first name, by its frequency in the US"),
        ("last_name", "A surname, by its frequency in the US"),
        ("full_name", "A first name and a surname"),
        ("company", "A made-up company name"),
        ("job", "A job title"),
        ("street_address", "A made-up house number and street"),
        ("phone", "A US phone number, from the range kept for fiction"),
        ("url", "A web address on an example domain"),
        ("ipv6", "An IPv6 address, from the range kept for documentation"),
        ("country", "A country's name, by population"),
        ("word", "An English word"),
        ("sentence", "A short English sentence"),
        ("paragraph", "Three short English sentences"),
        ("title", "A title of a few English words"),
        ("product", "A made-up product's name"),
        ("currency", "A currency's ISO code, such as USD"),
        ("country_code", "A country's ISO code of two letters, by population"),
        ("language", "A language's ISO code, such as en"),
        ("timezone", "A time zone's name, such as Europe/Paris"),
        ("color", "A colour as CSS writes it, such as #1e90ff"),
        ("domain", "A host name under an example domain"),
        ("file_name", "A file's name, with an extension"),
        ("user_agent", "A web browser's User-Agent text"),
    ]),
    Form("ipv4([network])", "fake_values.ipv4", "An IPv4 address in this network, or else a public "
         "one, which may be somebody's", 'ipv4("198.18.0.0/15")'),
    Form("username([first], [last])", "fake_values.handle", "A user name in ASCII, made of these "
         "names or random ones", "username()"),
    Form("email([first], [last])", "fake_values.handle", "An e-mail address on an example domain, "
         "made of these names or random ones", 'email("Zoë", last_name())'),
    Form("faker.NAME(*arguments)", "clock.faker", "Any provider of the Faker package, "
         "with its arguments and locale=", 'faker.city(locale="de_DE")', TABLE, raw=True),
    # Records
    Form("place()", "records.place", "A real US place, by population, with the fields city, state, "
         "postcode, latitude and longitude", "place()"),
    Form("ref(file, [weights])", "records.ref", "A row of a file or of a related table, whose "
         "columns are its fields", 'ref("cities.csv", weights="population")'),
    *(Form(usage, f"vectors.{builder}", f"{what}, with the fields x1, x2, ...", example, raw=True)
      for usage, builder, what, example in [
        (f"mvn({SPREAD})", "gaussian", "A normal vector", "mvn([[4, 1], [1, 2]], [10, 0])"),
        (f"mvt(df, {SPREAD})", "gaussian", "A t vector", "mvt(4, [[4, 1], [1, 2]])"),
        ("dirichlet(alpha, [dim])", "dirichlet", "Shares that sum to 1", "dirichlet([2, 3, 5])"),
        ("multinomial(trials, [probs], [weights])", "multinomial", "Counts by category",
         "multinomial(10, [0.2, 0.8])"),
        ("sphere([dim], [radius], [ball])", "sphere", "A point on a sphere or in a ball",
         "sphere(2, ball=true)"),
    ]),
    # Related tables
    *(_related(f"{name}(x)", "related.total", f"The {what} of a row's children in a related table",
               f"{name}(lines.amount)") for name, what in [
        ("count", "number"), ("sum", "total"), ("mean", "mean"),
    ]),
    # Money
    Form("decimal(x, [digits])", "numbers.decimal", "x as an exact decimal, with 2 digits after "
         "the point by default", "decimal(lognormal(3, 1), 2)"),
    # Dates and times
    Form("date(start, [end], [weekdays], [sorted])", "sorted_times.moment", "A day from start to "
         "end, both included; or start as a date", 'date("2026-01-01", "2026-12-31")', TABLE,
         lists="weekdays"),
    Form("timestamp(start, [end], [tz], [hours], [weekdays], [sorted])", "sorted_times.moment",
         "A second from start to end, both included; or start as a timestamp",
         'timestamp("2026-01-01", "2026-12-31", tz="Europe/Berlin")', TABLE, aliases="datetime",
         lists="hours weekdays"),
    Form("now([tz])", "clock.now", "The start of the run, in UTC or in the zone tz", "now()",
         TABLE),
    Form("today([tz])", "clock.now", "The date of now()", "today()", TABLE),
    *(Form(f"{name}(x)", "times.part", f"The {name} of a date or a timestamp{remark}",
           f'{name}("2026-03-01T12:30")') for name, remark in [
        ("year", ""), ("month", ""), ("day", ""), ("weekday", "; Monday is 1"), ("hour", ""),
        ("minute", ""),
    ]),
    *(Form(f"{name}(x)", "times.duration", f"x {name}, to add to or take from a time",
           f'date("2026-01-01") + {name}(poisson(3))')
      for name in TIME_UNITS),
]

# Second meanings of names above. Each is tried first, and gives None to pass a call on.
SECOND_MEANINGS = {form.name: form for form in [
    _related("min(x)", "related.extreme", "The least of a row's children", "min(lines.amount)"),
    _related("max(x)", "related.extreme", "The greatest of a row's children", "max(lines.amount)"),
    _related("ref(table, [weights], [distinct], [within])", "related.ref", "A row of a related "
             "table", "ref(products)"),
    _related("unique(x)", "related.unique_ref", "A row that no other picks", "unique(ref(seats))"),
]}
# fmt: on

FUNCTIONS = {function.name: function for function in _FUNCTIONS}
ENTRIES: dict[str, Entry] = {entry.name: entry for entry in (*_FUNCTIONS, *_FORMS)}
_BY_ALIAS = {alias: entry for entry in ENTRIES.values() for alias in (entry.name, *entry.aliases)}


def find(name: str) -> Entry | None:
    """The entry of a name or an alias, in any case. An entry named `a.NAME` serves every `a.b`."""
    family, dot, _ = name.lower().partition(".")
    return _BY_ALIAS.get(f"{family}.NAME" if dot else family)
