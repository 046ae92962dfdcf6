"""Random streams named after what they are for, so that adding a station moves no other."""

import hashlib

import numpy as np


def stream(seed: int, *names: str) -> np.random.Generator:
    digest = hashlib.sha256("\0".join(names).encode("utf-8")).digest()
    return np.random.default_rng([seed, int.from_bytes(digest, "big")])
