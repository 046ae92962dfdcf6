"""Random streams named after what they are for, so that adding a station moves no other."""

import hashlib
from math import ceil

import numpy as np
from numpy.typing import NDArray

# Release 0.2 numbered these branches. They keep their numbers, so that an upgrade cannot change a
# conclusion by chance. Never add to this list.
_NUMBERED = ("exponential", "weibull", "gamma", "lognormal", "loglogistic", "power")


def stream(seed: int, *names: str) -> np.random.Generator:
    return np.random.default_rng(_words(seed, _number("\0".join(names))))


def branch(rng: np.random.Generator, name: str) -> np.random.Generator:
    """A stream that depends on the seed of `rng` and on this name, and on no other branch."""
    seeds = rng.bit_generator.seed_seq
    assert isinstance(seeds, np.random.SeedSequence)
    key = (*seeds.spawn_key, _NUMBERED.index(name) if name in _NUMBERED else _number(name))
    return np.random.default_rng(np.random.SeedSequence(seeds.entropy, spawn_key=key))


def _number(name: str) -> int:
    return int.from_bytes(hashlib.sha256(name.encode("utf-8")).digest(), "big")


def _words(*numbers: int) -> NDArray[np.uint32]:
    """As NumPy would split them, which it does slowly, and again for each branch."""
    parts = (n.to_bytes(4 * max(1, ceil(n.bit_length() / 32)), "little") for n in numbers)
    return np.frombuffer(b"".join(parts), "<u4")
