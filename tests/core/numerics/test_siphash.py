import numpy as np

from rvgen.core.numerics.siphash import siphash

# From `openssl mac -macopt hexkey:0001...0f -macopt c-rounds:1 -macopt d-rounds:3 SIPHASH`.
KNOWN = {
    b"a": "083c37de637c4fa8492fd75d37ae8a67",
    b"1234567": "7be75d409ffb5c3eb3d02dc21f8de62f",
    b"12345678": "152a4d125e549475fd99db767a627829",
    b"x" * 16: "03d68548c56e94aaf6867d1ca9309edc",
    "zoë@example.com.long.address".encode(): "ad02bd8a640125f782724b276f12c042",
    b"y" * 300: "b640a39cf3a6df7a3209d52c0ba9b8a4",
}


def _digests(texts):
    words = np.stack(siphash(np.array(texts), bytes(range(16))), axis=1)
    return [row.astype("<u8").tobytes().hex() for row in words]


def test_known_hashes_together_and_alone():
    assert _digests(list(KNOWN)) == list(KNOWN.values())
    assert [_digests([text])[0] for text in KNOWN] == list(KNOWN.values())
