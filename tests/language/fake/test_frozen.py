"""Seeded values rest on the lists, so a digest here must never change."""

from hashlib import sha256

from rvgen.language.fake import frozen

DIGESTS = {
    "adjectives.txt": "fe423eed1181c119",
    "area_codes.txt": "2d61d092d0b54d28",
    "countries.tsv": "5dc0f16ea0d61900",
    "country_codes.tsv": "03b009240d836e3a",
    "currencies.tsv": "02e53a075f69d2d6",
    "first_names.tsv": "91bc6d68200a6239",
    "goods.txt": "d67a576ffe8a7e3f",
    "jobs.txt": "783d3481b5f4a450",
    "languages.tsv": "5d2d7bb723fd868c",
    "last_names.tsv": "f0d3bf7b62f2f66c",
    "materials.txt": "da76d1d233a2473e",
    "nouns.txt": "bc6f972fb5265c68",
    "places.tsv": "0ff73c85c9ba66ac",
    "qualities.txt": "305068f7cbb4068c",
    "recipes.toml": "b95c3dc7f25ada42",
    "roles.txt": "a32d569bfc88862a",
    "streets.txt": "8eabbf38c05bdcb3",
    "timezones.tsv": "4a4efd4c340b8686",
    "trades.txt": "9a328f2b6c615508",
    "user_agents.tsv": "2cf12ab6cfc020e6",
    "verbs.txt": "ff48e3c7558b7f81",
}


def test_no_list_has_changed():
    found = {
        path.name: sha256(path.read_bytes().replace(b"\r", b"")).hexdigest()[:16]
        for path in frozen.FOLDER.iterdir()
    }
    assert found == DIGESTS
