"""SipHash-1-3 with 128 bits of output (Aumasson and Bernstein 2012), of many texts at once."""

import numpy as np

from rvgen.core import Array

_START = np.frombuffer(b"somepseudorandomlygeneratedbytes", ">u8").astype(np.uint64)


def siphash(texts: Array, key: bytes) -> tuple[Array, Array]:
    """The two words of each text's hash under a key of 16 bytes. `texts` has the dtype S."""
    lengths = np.strings.str_len(texts)
    last = lengths >> 3
    # A text ends with the word whose top byte is its length.
    words = texts.astype(f"S{8 * last.max() + 8}").view("<u8").reshape(len(texts), -1)
    tops = lengths.astype(np.uint64) << np.uint64(56)
    state = (_START ^ np.tile(np.frombuffer(key, "<u8"), 2))[:, np.newaxis].repeat(len(texts), 1)
    state[1] ^= np.uint64(0xEE)
    for i in range(words.shape[1]):
        rows = slice(None) if i <= last.min() else np.flatnonzero(last >= i)
        v = [each[rows] for each in state]
        word = words[rows, i] | tops[rows] * (last[rows] == i)
        v[3] ^= word
        _rounds(1, *v)
        v[0] ^= word
        for whole, part in zip(state, v, strict=True):
            whole[rows] = part
    state[2] ^= np.uint64(0xEE)
    _rounds(3, *state)
    first = np.bitwise_xor.reduce(state)
    state[1] ^= np.uint64(0xDD)
    _rounds(3, *state)
    return first, np.bitwise_xor.reduce(state)


def _rounds(count: int, *v: Array) -> None:
    spare = np.empty_like(v[0])

    def rotate(x: Array, bits: int) -> None:
        np.right_shift(x, 64 - bits, out=spare)
        x <<= bits
        x |= spare

    for a, b, bits in ((0, 1, 13), (2, 3, 16), (2, 1, 17), (0, 3, 21)) * count:
        np.add(v[a], v[b], out=v[a])
        rotate(v[b], bits)
        np.bitwise_xor(v[b], v[a], out=v[b])
        if b == 1:
            rotate(v[a], 32)
