"""Write the kernel's tables: `python -m scripts.kernel_constants`.

A ziggurat's constants depend on how they were once rounded, so they cannot be computed afresh.
They are measured instead, by feeding NumPy's samplers chosen words and watching what they do.
"""

import math
from bisect import bisect_left
from collections.abc import Callable
from decimal import Decimal
from pathlib import Path
from typing import NamedTuple

import numpy as np

PATH = Path(__file__).parents[1] / "rvgen" / "core" / "kernel" / "src" / "constants.h"
LAYERS = 256
LOG_FACTORIALS = 126


class Ziggurat(NamedTuple):
    """A sampler, and how it splits a word into a layer and a position along that layer."""

    name: str
    layer_shift: int
    layer_bits: int  # with the sign, if there is one
    position_shift: int
    positions: int
    density: Callable[[float], float]

    def feed(self, layer: int, position: int, uniform: int = 0) -> tuple[float, int]:
        """The value, and the words taken, when the second word is this 53-bit uniform."""
        first = position << self.position_shift | layer << self.layer_shift
        # From the state (a, 0, c, 0), SFC64 gives a and then 9c + 1. Its last word counts.
        c = ((uniform << 11) - 1) * pow(9, -1, 2**64) % 2**64
        BITS.state = {**STATE, "state": {"state": np.array([first, 0, c, 0], np.uint64)}}
        value = getattr(GENERATOR, f"standard_{self.name}")()
        return value, int(BITS.state["state"]["state"][3])

    def core(self, layer: int) -> int:
        """The first position that is not accepted at once."""
        return bisect_left(range(self.positions), True, key=lambda at: self.feed(layer, at)[1] > 1)

    def height(self, layer: int, width: float, core: int, above: float) -> float:
        """The one float that explains where the layer's wedge stops accepting."""
        guess = self.density(width * self.positions)
        heights = guess + math.ulp(guess) * np.arange(-2000, 2000)
        for position in range(self.positions - 1, core, (core - self.positions) // 200)[1:]:
            refused = bisect_left(
                range(2**53), True, key=lambda u, at=position: self.feed(layer, at, u)[1] > 2
            )
            curve = self.density(position * width)
            for u in (refused - 1, refused):
                under = (above - heights) * (u / 2**53) + heights < curve
                heights = heights[under == (u < refused)]
            if len(heights) == 1:
                return float(heights[0])
        raise SystemExit(f"no single height fits layer {layer} of the {self.name} ziggurat")

    def source(self) -> str:
        widths = [self.feed(layer, 1)[0] for layer in range(2**self.layer_bits)]
        cores = [self.core(layer) for layer in range(LAYERS)]
        heights = [1.0]
        for layer in range(1, LAYERS):
            heights.append(self.height(layer, widths[layer], cores[layer], heights[-1]))
        tail = abs(self.feed(0, self.positions - 1)[0])
        name = self.name.upper()
        return (
            f"static const double {name}_TAIL = {tail.hex()};\n"
            + table("double", f"{name}_WIDTH", [x.hex() for x in widths])
            + table("int64_t", f"{name}_CORE", [hex(x) for x in cores])
            + table("double", f"{name}_HEIGHT", [x.hex() for x in heights])
        )


BITS = np.random.SFC64(0)
STATE = BITS.state
GENERATOR = np.random.Generator(BITS)
NORMAL = Ziggurat("normal", 0, 9, 9, 2**52, lambda x: math.exp(-0.5 * x * x))
EXPONENTIAL = Ziggurat("exponential", 3, 8, 11, 2**53, lambda x: math.exp(-x))


def table(kind: str, name: str, items: list[str]) -> str:
    rows = "".join(f"    {', '.join(items[i : i + 4])},\n" for i in range(0, len(items), 4))
    return f"static const {kind} {name}[{len(items)}] = {{\n{rows}}};\n"


def source() -> str:
    logs = [float(Decimal(math.factorial(k)).ln()).hex() for k in range(LOG_FACTORIALS)]
    head = "/* Written by `python -m scripts.kernel_constants`. Do not edit. */\n"
    head += "#pragma once\n#include <stdint.h>\n"
    return "\n".join(
        [head, NORMAL.source(), EXPONENTIAL.source(), table("double", "LOG_FACTORIAL", logs)]
    )


if __name__ == "__main__":
    PATH.write_text(source(), "utf-8")
