"""Gives random streams named after their purpose, so that adding a station moves no other."""

import hashlib
from math import ceil

import numpy as np
from numpy.typing import NDArray

# Release 0.2 numbered these branches. They keep their numbers, so that an upgrade cannot change a
# conclusion by chance. Never add to this list.
_NUMBERED = ("exponential", "weibull", "gamma", "lognormal", "loglogistic", "power")


def stream(seed: int, *names: str) -> np.random.Generator:
    """Return the random stream that belongs to this seed and these names."""
    return np.random.default_rng(_split_into_words(seed, _name_to_number("\0".join(names))))


def branch(rng: np.random.Generator, name: str) -> np.random.Generator:
    """Return a stream that depends only on the seed of `rng` and on this name."""
    seeds = rng.bit_generator.seed_seq
    assert isinstance(seeds, np.random.SeedSequence)
    key = (*seeds.spawn_key, _NUMBERED.index(name) if name in _NUMBERED else _name_to_number(name))
    return np.random.default_rng(np.random.SeedSequence(seeds.entropy, spawn_key=key))


def _name_to_number(name: str) -> int:
    return int.from_bytes(hashlib.sha256(name.encode("utf-8")).digest(), "big")


def _split_into_words(*numbers: int) -> NDArray[np.uint32]:
    """Split the numbers into 32-bit words as NumPy would, which it does slowly for each branch."""
    parts = (n.to_bytes(4 * max(1, ceil(n.bit_length() / 32)), "little") for n in numbers)
    return np.frombuffer(b"".join(parts), "<u4")
