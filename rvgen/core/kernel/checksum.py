"""A checksum of the kernel's sources, by which a checkout notices a library built from others.

The build runs this file on its own, so it imports nothing of rvgen.
"""

import os

SOURCES = os.path.join(os.path.dirname(__file__), "src")


def checksum() -> int:
    from zlib import crc32

    total = 0
    for name in sorted(os.listdir(SOURCES)):
        if name.endswith((".c", ".h")) and not name.startswith("."):
            with open(os.path.join(SOURCES, name), "rb") as file:
                total = crc32(file.read(), total)
    return total
