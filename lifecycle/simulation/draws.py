"""Random numbers keyed by seed, path and purpose.

Paths come in blocks of a fixed size, and each block has one generator for each purpose. A path's
draws therefore depend neither on the number of paths nor on threads, and scenarios that are
compared share them. Changing `BLOCK_SIZE` or a stream's number changes every simulated figure.
"""

from enum import IntEnum
from typing import NamedTuple

import numpy as np

from solvers.compiled import Array

BLOCK_SIZE = 4096


class Stream(IntEnum):
    """What a generator is used for."""

    STOCK = 0
    YIELD = 1
    MORTALITY = 2
    DEATH = 3
    RATES = 4
    POOL = 5
    INNER = 6
    JUMPS = 7


class Block(NamedTuple):
    """The first `size` paths of block `number`."""

    seed: int
    number: int
    size: int

    @property
    def span(self) -> slice:
        """Its place among all paths."""
        return slice(self.number * BLOCK_SIZE, self.number * BLOCK_SIZE + self.size)

    def generator(self, stream: Stream, *parts: int) -> np.random.Generator:
        """A fresh generator for one purpose, or for a numbered part of it."""
        key = np.random.SeedSequence(self.seed, spawn_key=(self.number, int(stream), *parts))
        return np.random.Generator(np.random.SFC64(key))

    def normals(self, generator: np.random.Generator) -> Array:
        """The next standard normal of each path."""
        return generator.standard_normal(BLOCK_SIZE)[: self.size]


def blocks(seed: int, paths: int) -> list[Block]:
    """The blocks that hold the first `paths` paths."""
    starts = range(0, paths, BLOCK_SIZE)
    return [Block(seed, start // BLOCK_SIZE, min(BLOCK_SIZE, paths - start)) for start in starts]
