"""Seeded values rest on the lists, so a digest here must never change."""

from hashlib import sha256

from rvgen.language.fake import frozen

DIGESTS = {
    "adjectives.txt": "fe423eed1181c119",
    "area_codes.txt": "2d61d092d0b54d28",
    "countries.tsv": "5dc0f16ea0d61900",
    "first_names.tsv": "91bc6d68200a6239",
    "jobs.txt": "783d3481b5f4a450",
    "last_names.tsv": "f0d3bf7b62f2f66c",
    "nouns.txt": "bc6f972fb5265c68",
    "places.tsv": "0ff73c85c9ba66ac",
    "roles.txt": "a32d569bfc88862a",
    "streets.txt": "8eabbf38c05bdcb3",
    "trades.txt": "9a328f2b6c615508",
    "verbs.txt": "ff48e3c7558b7f81",
}


def test_no_list_has_changed():
    found = {
        path.name: sha256(path.read_bytes().replace(b"\r", b"")).hexdigest()[:16]
        for path in frozen.FOLDER.iterdir()
    }
    assert found == DIGESTS
