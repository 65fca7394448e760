"""Specs from JSON Schemas, whose rows are judged by `jsonschema` with a seed of their own."""

import datetime
import decimal
import enum
import json
import random
import uuid
from pathlib import Path
from typing import Literal

import jsonschema
import pydantic
import pytest

import rvgen
from rvgen.infer.json_schema import expressions
from rvgen.infer.json_schema import spec as checked

OPENAPI = Path(__file__).parents[3] / "examples/openapi.yaml"
DRAFT4, DRAFT7 = (f"http://json-schema.org/draft-0{n}/schema#" for n in (4, 7))
TEXT, WHOLE, NUMBER = ({"type": name} for name in ("string", "integer", "number"))
ABC = {"a": WHOLE, "b": TEXT, "c": {"type": "boolean"}}


def holder(required=(), **properties):
    return {"type": "object", "properties": properties, "required": list(required)}


@pytest.fixture
def rows(tmp_path):
    def made(schema, n=1000, judge=None):
        """Valid rows. The schema's own draft judges them, or else `judge` does."""
        rvgen.table(spec=rvgen.spec(schema), n=n, seed=77, output=tmp_path / "rows.jsonl")
        found = [json.loads(line) for line in (tmp_path / "rows.jsonl").read_bytes().splitlines()]
        kind = jsonschema.validators.validator_for(judge or schema)
        validator = kind(judge or schema, format_checker=kind.FORMAT_CHECKER)
        for row in {json.dumps(row): row for row in found}.values():
            validator.validate(row)
        return found

    return made


@pytest.fixture
def no_trial(monkeypatch):
    """Rows must then be right by the way that they are made."""
    monkeypatch.setattr(checked, "rows_of", lambda definition: [])


VALUES = [
    {"type": "integer", "exclusiveMinimum": 3, "exclusiveMaximum": 6},
    {"type": "integer", "maximum": -1000, "multipleOf": 7},
    {"type": "integer", "multipleOf": 2.5},
    {"type": "number", "exclusiveMinimum": 0, "exclusiveMaximum": 0.001},
    {"type": "number", "multipleOf": 0.01, "minimum": 0},
    {"type": "string", "minLength": 6, "maxLength": 6},
    {"type": "string", "minLength": 40},
    {"type": "string", "pattern": "^[^m]+$"},
    {"type": "string", "pattern": "^https://", "minLength": 12},
    {"type": "string", "pattern": "^(?!a)[a-c]{2}$"},
    {"type": "string", "pattern": "^x(^a|b|c)$"},
    {"type": "string", "format": "email", "maxLength": 27},
    *({"type": "string", "format": x} for x in ("date", "date-time", "uuid", "ipv4", "ipv6")),
    {"enum": [1, 1.5, True, None, "a", [1], {"b": 2}]},
    {"type": "string", "enum": ["a", "b", 3]},
    {"prefixItems": [WHOLE, TEXT], "items": False},
    {"type": "array", "items": {"enum": [1, 2]}, "uniqueItems": True},
    {
        "type": "array",
        "items": {"anyOf": [{"const": 1}, {**NUMBER, "minimum": 1, "maximum": 1.1}]},
        "uniqueItems": True,
    },
    {"type": "array", "contains": {"const": 5}, "items": WHOLE},
    {"type": "object", "additionalProperties": WHOLE, "minProperties": 2, "maxProperties": 3},
    {
        "patternProperties": {"^[a-c]$": WHOLE, "^[c-e]$": {"minimum": 500}},
        "additionalProperties": False,
    },
    {"type": "object", "propertyNames": {"maxLength": 4}, "minProperties": 1},
    {"properties": ABC, "minProperties": 1, "maxProperties": 1},
    {"properties": ABC, "dependentRequired": {"a": ["b"], "b": ["c"]}},
    {"properties": ABC, "not": {"required": ["a", "b", "c"]}},
    {"properties": ABC, "oneOf": [{"required": [key]} for key in ABC]},
    {"allOf": [{"properties": {"a": WHOLE}, "unevaluatedProperties": False}, {"properties": ABC}]},
    {"oneOf": [WHOLE, NUMBER]},
    {"oneOf": [TEXT, {"const": "seller"}, {"type": "null"}]},
    {"oneOf": [{"items": WHOLE, "type": "array"}, {"items": TEXT, "type": "array"}]},
    {"oneOf": [holder(a=WHOLE), holder(b=TEXT)]},
    {"oneOf": [{**holder(**{k: x}), "additionalProperties": False} for k, x in ABC.items()]},
    {"type": "integer", "not": {"const": 50}},
]


@pytest.mark.parametrize("value", VALUES, ids=json.dumps)
def test_values_are_valid_and_varied_without_a_trial(value, rows, no_trial):
    assert len({json.dumps(row) for row in rows(holder(["title"], title=value))}) > 1


def random_schema(rng, depth):
    def inner():
        return random_schema(rng, depth - 1)

    def keys():
        return rng.sample("abc", rng.randint(1, 2))

    leaves = [
        lambda: {"type": rng.sample(["object", "array", "string", "integer", "number", "null"], 2)},
        lambda: {"type": rng.choice(["object", "array", "string", "integer", "boolean"])},
        lambda: {"enum": rng.sample([1, 2, 2.5, "a", "word", None, True], 2)},
        lambda: {rng.choice(["minimum", "exclusiveMaximum", "multipleOf"]): rng.choice([2, 99])},
        lambda: {rng.choice(["min", "max"]) + rng.choice(["Length", "Items", "Properties"]): 2},
        lambda: {"required": keys()},
        lambda: {"uniqueItems": True},
        lambda: {"pattern": rng.choice(["^a", "z", "^[a-z]+$"])},
        lambda: {"dependentRequired": {"a": keys()}},
        lambda: {rng.choice(["additionalProperties", "unevaluatedProperties"]): False},
    ]
    branches = [
        lambda: {"properties": {key: inner() for key in keys()}},
        lambda: {rng.choice(["allOf", "anyOf", "oneOf", "prefixItems"]): [inner(), inner()]},
        lambda: {rng.choice(["not", "items", "contains", "additionalProperties"]): inner()},
        lambda: {"if": inner(), "then": inner(), "else": inner()},
        lambda: {"patternProperties": {"^[ax]": inner()}},
    ]
    makers = rng.sample(leaves + 3 * branches if depth else leaves, rng.randint(1, 3))
    return {key: value for make in makers for key, value in make().items()}


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::rvgen.RvgenWarning")
def test_random_schemas_give_valid_rows_or_an_error_without_a_trial(rows, no_trial):
    rng, made = random.Random(1), 0
    for _ in range(150):
        try:
            made += bool(rows({"$defs": {"x": TEXT}, **random_schema(rng, 2)}, 300))
        except rvgen.UsageError as error:
            assert " at #" in str(error)
    assert made > 110


def test_every_property_and_branch_turns_up(rows):
    rules = [
        {"if": {"properties": {"kind": {"const": key}}}, "then": holder([key], **{key: value})}
        for key, value in ABC.items()
    ]
    schema = holder(["kind"], kind={"enum": [*ABC, "d"]}, x={"type": ["string", "integer", "null"]})
    found = rows({**schema, "allOf": rules}, 200)
    assert {row["kind"] for row in found} == {*ABC, "d"}
    assert {type(row.get("x", ...)) for row in found} == {str, int, type(None), type(...)}


def test_names_defaults_and_examples_choose_values(rows):
    zap = {**TEXT, "examples": ["p", "q", 3]}
    schema = holder(["email", "age", "zap", "port"], email=TEXT, age=WHOLE, zap=zap)
    schema["properties"]["port"] = {**WHOLE, "default": 8080}
    found = rows(schema)
    assert all("@example." in row["email"] and 18 <= row["age"] <= 90 for row in found)
    assert {row["zap"] for row in found} == {"p", "q"}
    assert 700 < sum(row["port"] == 8080 for row in found) < 900


def test_a_format_beside_its_pattern_is_not_cut_down_to_a_list(rows):
    email = {**TEXT, "format": "email", "pattern": r"^(?!\.)[\w.+-]+@[a-z.]+$"}
    key = {**TEXT, "format": "uuid", "pattern": "^[0-9a-f-]{36}$"}
    found = rows(holder(["a", "b"], a=email, b=key), 200)
    assert min(len({row[key] for row in found}) for key in "ab") > 190


def test_older_drafts(rows):
    bounded = {"type": "integer", "minimum": 1, "maximum": 3, "exclusiveMaximum": True}
    pair = {"items": [bounded, TEXT], "additionalItems": False}
    schema = {"$schema": DRAFT4, "id": "urn:shop:pair#", **holder(["a"], a=pair, b=WHOLE, c=WHOLE)}
    assert {row["a"][0] for row in rows({**schema, "dependencies": {"b": ["c"]}})} == {1, 2}


def test_recursion_stops(rows):
    def depth(tree):
        return 1 + max(map(depth, tree.get("children", [])), default=0)

    tree = {"$schema": DRAFT7, **holder(children={"type": "array", "items": {"$ref": "#"}})}
    assert max(map(depth, rows(tree))) == 3


@pytest.mark.parametrize("key", ["true", "null", ".", "", "a.b", "and", "d6", 'a"`\n', "e\u0301"])
def test_a_schemas_text_stays_text(key, rows):
    value = {"enum": ['") + ref("x.csv', "'''\n[x]", "e\u0301", "\\n{}", "\x1b[2J"]}
    schema = holder([key, "t", "n"], **{key: value}, t={"const": True}, n={"type": "null"})
    assert {row[key] for row in rows({**schema, "title": "a\nb = 1"}, 100)} == {*value["enum"]}


@pytest.mark.parametrize(
    ("value", "named"),
    [
        ({"type": "integer", "minimum": 5, "maximum": 4}, "minimum at #/properties/a"),
        ({"type": "string", "pattern": r"^(.)\1$"}, "pattern at #/properties/a"),
        ({"items": {"const": 1}, "minItems": 2, "uniqueItems": True}, "uniqueItems at #/prop"),
        ({"oneOf": [TEXT, TEXT]}, "oneOf at #/properties/a"),
        ({"$ref": "#/$defs/none"}, r"\$ref #/\$defs/none, which is not here"),
        ({"minimum": "5"}, "minimum, whose value cannot be read, at #/properties/a"),
    ],
)
def test_what_cannot_be_kept_is_left_out_or_named(value, named, rows):
    with pytest.raises(rvgen.UsageError, match=named):
        rvgen.spec(holder(["a"], a=value))
    with pytest.warns(rvgen.RvgenWarning, match=f"left out.*{named}"):
        found = rows(holder(["b"], a=value, b=WHOLE), 50, holder(a=False))
    assert all(row.keys() == {"b"} for row in found)


def test_the_trial_catches_a_wrong_expression(monkeypatch, rows):
    monkeypatch.setattr(expressions, "_count", lambda least, most: "9")
    value = {"items": WHOLE, "maxItems": 2}
    with pytest.raises(rvgen.UsageError, match="maxItems at #/properties/a"):
        rvgen.spec(holder(["a"], a=value))
    with pytest.warns(rvgen.RvgenWarning, match="maxItems"):
        assert not any("a" in row for row in rows(holder(a=value, b=WHOLE), 50))


def test_a_large_schema_is_cut_to_fit(rows):
    levels = {
        f"n{i}": holder(**{f"k{j}": {"$ref": f"#/$defs/n{i + 1}"} for j in range(8)})
        for i in range(8)
    }
    with pytest.warns(rvgen.RvgenWarning, match="it is large"):
        found = rows({"$ref": "#/$defs/n0", "$defs": {**levels, "n8": WHOLE}}, 20)
    assert any(found)


def test_openapi_through_a_pipe(cli):
    spec = cli("spec", OPENAPI, "--schema", "Order")
    assert (spec.code, spec.err) == (0, "")
    assert cli("spec --schema Order", stdin=OPENAPI.read_text()).lines[1:] == spec.lines[1:]
    found = [
        *map(json.loads, cli("table --spec - -n 1000 -f jsonl --seed 1", stdin=spec.out).lines)
    ]
    assert {item["quantity"] for row in found for item in row["items"]} == {1, 2, 3, 4, 5}
    assert {type(row.get("email", ...)) for row in found} == {str, type(None), type(...)}
    assert "--schema. It has Order, Item" in cli("spec", OPENAPI).err
    assert "did you mean 'Order'" in cli("spec", OPENAPI, "--schema", "order").err


def test_nullable_means_nothing_after_openapi_3_0():
    schemas = {"schemas": {"A": holder(["a"], a={**TEXT, "nullable": True})}}
    for version, has_null in (("3.0.3", True), ("3.1.0", False)):
        spec = rvgen.spec({"openapi": version, "components": schemas}, schema="A")
        assert ({"a": None} in rvgen.table(spec=spec, n=200, seed=1, records=True)) == has_null


def test_yaml_is_read_as_json_would_be(cli):
    text = "---\nx: &x {type: object, required: [on]}\n<<: *x\nproperties:\n"
    text += "  on: {enum: [no, 2020-01-01, '1', 1e3, !!python/name:os.getcwd a]}\n"
    lines = cli("table --spec - -n 99 -f jsonl --seed 1", stdin=cli("spec", stdin=text).out).lines
    assert {json.loads(x)["on"] for x in lines} == {"no", "2020-01-01", "1", 1000, "a"}


def test_a_ref_reads_only_files_in_the_schemas_folder(cli):
    Path("api/parts").mkdir(parents=True)
    Path("api/parts/a.yaml").write_text("Thing: {$ref: '../b.json'}")
    Path("api/b.json").write_text('{"const": "beside"}')
    Path("c.json").write_text('{"const": "outside"}')
    Path("api/link.json").symlink_to("../c.json")
    outside = ["../c.json", "link.json", Path("c.json").resolve().as_uri(), "urn:shop:b.json"]
    for ref in ["parts/a.yaml#/Thing", *outside]:
        Path("api/s.json").write_text(json.dumps(holder(["a"], a={"$ref": ref})))
        result = cli("spec api/s.json")
        assert "never fetched" in result.err if ref in outside else '"beside"' in result.out


def doubling(line):
    return "type: object\n$defs:\n  a0: &a0 {}\n" + "".join(
        f"  a{i + 1}: &a{i + 1} {line.replace('@', f'a{i}')}\n" for i in range(40)
    )


REFUSED = {
    "1,000,000 values": doubling("[*@, *@]"),
    "aliases written out": doubling("{<<: [*@, *@]}"),
    "20,000 schemas": doubling("{allOf: [$ref: '#/$defs/@', $ref: '#/$defs/@']}")
    + "$ref: '#/$defs/a40'",
    "nested 100 deep": '{"type": "object", "x": ' + "[" * 101 + "]" * 101 + "}",
    "may be nested": "type: object\nx: " + "[" * 900,
    "names nothing": "type: object\nx: &x [*x]",
    "20 MB": f'{{"$schema": "{DRAFT7}", "title": "{"a" * 20_000_000}"}}',
    "line 1": f'{{"$schema": "{DRAFT7}",}}',
    "nest too deep": '{"$ref": "#"}',
    "nests without end": json.dumps(holder(["a"], a={"$ref": "#"})),
    "an Avro schema": '{"type": "record", "name": "A", "fields": [{"name": "a", "type": "int"}]}',
    "a Prisma schema": "// shop\nmodel User {\n  id Int @id\n}\n",
}


@pytest.mark.parametrize("message", REFUSED)
def test_refusals(message, cli):
    result = cli("spec", stdin=REFUSED[message])
    assert (result.code, result.out) == (2, "") and message in result.err


def test_data_with_the_words_of_a_schema_is_still_data(cli):
    lines = "".join(f'{{"type": "object", "id": {i}}}\n' for i in range(1, 21))
    assert 'id = "row()"' in cli("spec", stdin=lines).out
    columns = {"type": ["object"] * 20, "id": list(range(1, 21))}
    assert 'id = "row()"' in cli("spec", stdin=json.dumps(columns)).out
    assert 'id = "row()"' in rvgen.spec(columns)
    with pytest.raises(rvgen.UsageError, match="is for a JSON Schema"):
        rvgen.spec(columns, schema="A")


class Size(enum.Enum):
    SMALL, LARGE = "s", "l"


class Card(pydantic.BaseModel):
    kind: Literal["card"]
    last_four: str = pydantic.Field(pattern=r"^\d{4}$")


class Cash(pydantic.BaseModel):
    kind: Literal["cash"]


class Order(pydantic.BaseModel, extra="forbid"):
    id: pydantic.UUID4
    other: uuid.UUID | None
    created_at: pydantic.AwareDatetime
    day: datetime.date
    opens: datetime.time
    wait: datetime.timedelta
    total: decimal.Decimal = pydantic.Field(gt=0, le=50, decimal_places=2)
    site: pydantic.HttpUrl
    host: pydantic.IPvAnyAddress
    city: str
    sizes: set[Size]
    point: tuple[float, int]
    counts: dict[Size, pydantic.PositiveInt]
    payment: Card | Cash = pydantic.Field(discriminator="kind")
    parts: list["Order"] = []


def test_pydantic_accepts_the_rows_made_from_its_own_model(rows):
    for row in rows(Order, 200, Order.model_json_schema()):
        Order.model_validate_json(json.dumps(row))
    records = rvgen.table(spec=rvgen.spec(Order), n=200, seed=3, records=True)
    assert {type(Order(**record).payment) for record in records} == {Card, Cash}


def test_the_keys_of_an_object_agree(rows):
    time, email = {**TEXT, "format": "date-time"}, {**TEXT, "format": "email"}
    keys = {"firstName": TEXT, "lastName": TEXT, "fullName": TEXT, "email": email}
    person = holder([*keys, "createdAt", "updatedAt"], **keys, createdAt=time, updatedAt=time)
    friends = {"type": "array", "items": person, "minItems": 2}
    found = rows(
        holder(["buyer", "seller", "friends"], buyer=person, seller=person, friends=friends)
    )
    for each in (row[role] for row in found for role in ("buyer", "seller")):
        assert each["fullName"] == f"{each['firstName']} {each['lastName']}"
        assert each["email"][0] == each["firstName"][0].lower()
        assert each["createdAt"] <= each["updatedAt"]
    assert sum(row["buyer"]["email"] == row["seller"]["email"] for row in found) < 5
    assert sum(row["friends"][0]["email"] == row["friends"][1]["email"] for row in found) < 5
