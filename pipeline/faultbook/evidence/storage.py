"""The evidence to and from a file. It holds data alone: a pickle could run code when it is read."""

from pathlib import Path
from typing import Any, TypeVar

import msgspec
import numpy as np
import pandas as pd
from pydantic import BaseModel

T = TypeVar("T")


def save_evidence(evidence: object, path: Path) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(msgspec.msgpack.encode(evidence, enc_hook=_pack))


def load_evidence(kind: type[T], path: Path) -> T:
    return msgspec.msgpack.decode(path.read_bytes(), type=kind, dec_hook=_unpack)


def _pack(value: Any) -> object:
    if isinstance(value, BaseModel):
        return value.model_dump(mode="json")
    if isinstance(value, np.generic):
        return value.item()
    if value.dtype != object:
        return value.dtype.str, value.tobytes(), None
    # Equal texts are stored once, and share one object when they are read.
    codes, texts = pd.factorize(value)
    return "<i4", codes.astype("<i4").tobytes(), texts.tolist()


def _unpack(kind: Any, stored: Any) -> object:
    if isinstance(stored, dict):
        return kind.model_validate(stored)
    dtype, content, texts = stored
    values = np.frombuffer(content, dtype)
    return values.copy() if texts is None else np.array([*texts, None], dtype=object)[values]
