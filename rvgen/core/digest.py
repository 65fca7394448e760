"""The hash from which stream keys are made."""

try:  # the same function as hashlib's, without the 4 ms and 4 MB that it takes to load OpenSSL
    from _blake2 import blake2b
except ImportError:
    from hashlib import blake2b


def digest_of(data: bytes, size: int) -> bytes:
    """BLAKE2b, of `size` bytes."""
    return blake2b(data, digest_size=size).digest()
