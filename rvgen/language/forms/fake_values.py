"""`first_name`, `email` and the other fake values that are built in."""

from ipaddress import IPv4Network

from rvgen.language.compiler import Call
from rvgen.language.fake import recipes
from rvgen.language.fake.parts import Part
from rvgen.language.terms.base import Term
from rvgen.language.terms.fake_values import Handle, Recipe
from rvgen.language.terms.text import as_text, quoted


def recipe(call: Call) -> Term:
    return Recipe(call.place, getattr(recipes, call.form.name)())


def ipv4(call: Call, network: Term | None = None) -> Term:
    if network is None:
        return recipe(call)
    try:
        found = IPv4Network(quoted(network, "the network"))
    except ValueError as error:
        raise network.place.error(f'{error}; write a network as "10.0.0.0/8"') from None
    return Recipe(call.place, recipes.in_network(found[0].packed, found[-1].packed))


def handle(call: Call, first: Term | None = None, last: Term | None = None) -> Term:
    if first is None and last is None:
        first, last = (Recipe(call.place, p) for p in (recipes.first_name(), recipes.last_name()))
    elif first is None or last is None:
        name = call.form.name
        raise call.place.error(f'{name} takes both names or none; for one, write {name}(x, "")')
    endings = [f"@{domain}" for domain in recipes.DOMAINS] if call.form.name == "email" else [""]
    return Handle(call.place, Part(endings), as_text(first), as_text(last))
