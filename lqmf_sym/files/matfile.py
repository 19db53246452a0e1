"""Reads numeric, sparse and character arrays from a MAT-file of version 5 to 7.

SciPy's reader is compiled code that trusts the file: a damaged one can crash the interpreter, and a small
compressed one can ask for any amount of memory. So the few kinds that a model needs are read here, with the
size checked before anything is unpacked. Version 4 files go to SciPy, whose reader for them is plain Python.
"""

import functools
import io
import zlib
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from .. import limits
from ..errors import ModelError

Check = Callable[[tuple[int, ...], int], None]
Variables = list[tuple[str, Callable[[Check], Any]]]

_TYPES = {1: "i1", 2: "u1", 3: "i2", 4: "u2", 5: "i4", 6: "u4", 7: "f4", 9: "f8", 12: "i8", 13: "u8"}
_MATRIX, _COMPRESSED, _UTF8, _UTF16, _UTF32 = 14, 15, 16, 17, 18
_CHAR, _SPARSE, _OPAQUE = 4, 5, 17
_HEAD_BYTES = 1024


def _elements(data: memoryview, order: Any, padded: bool = True) -> Iterator[tuple[int, memoryview]]:
    at = 0
    while at + 8 <= len(data):
        kind, size = (int.from_bytes(data[k : k + 4], order) for k in (at, at + 4))
        if kind >> 16:  # a small element keeps its size and its data in the tag
            yield kind & 0xFFFF, data[at + 4 : at + 4 + (kind >> 16)]
            at += 8
        else:
            yield kind, data[at + 8 : at + 8 + size]
            at += 8 + size + (-size % 8 if padded else 0)


def _numbers(element: tuple[int, memoryview], order: str) -> np.ndarray:
    return np.frombuffer(element[1], np.dtype(_TYPES[element[0]]).newbyteorder(order))  # type: ignore[arg-type]


def _fields(kind: int, body: memoryview, order: str, most: int) -> Iterator[tuple[int, memoryview]]:
    """The fields of a variable, of which at most `most` bytes are unpacked."""
    if kind == _COMPRESSED:
        stream = zlib.decompressobj()
        unpacked = memoryview(stream.decompress(body, most))
        if most > _HEAD_BYTES and not stream.eof:
            raise ValueError("a compressed array is cut short, or is larger than its shape")
        kind, body = next(_elements(unpacked, order))
    if kind != _MATRIX:
        raise ValueError("an element is not an array")
    return _elements(body, order)


def variables(data: bytes) -> Variables:
    """Each variable's name, and a function that reads it after calling a check of its shape."""
    if 0 in data[:4]:
        return _version_4(data)
    if data[126:128] not in (b"IM", b"MI"):
        raise ValueError("no MAT-file header")
    order = "little" if data[126:128] == b"IM" else "big"
    found: Variables = []
    for kind, body in _elements(memoryview(data)[128:], order, padded=False):
        fields = _fields(kind, body, order, _HEAD_BYTES)
        flags = int(_numbers(next(fields), order)[0])
        shape = () if flags & 0xFF == _OPAQUE else tuple(_numbers(next(fields), order).tolist())
        if name := bytes(next(fields)[1]).decode("latin-1"):
            found.append((name, functools.partial(_array, kind, body, order, flags, shape)))
    return found


def _array(kind: int, body: memoryview, order: str, flags: int, shape: tuple[int, ...], check: Check) -> Any:
    category = flags & 0xFF
    if not _CHAR <= category <= 15:
        raise ModelError("is a cell, struct or object; save numeric arrays, and text in single quotes")
    if category == _CHAR:
        if len(shape) != 2 or shape[0] > 1:
            raise ModelError("is text with several rows")
    else:
        check(shape, 8)
    _, _, _, *parts = _fields(kind, body, order, limits.ARRAY_BYTES // 4)
    if category == _CHAR:
        code, text = parts[0]
        if code in (_UTF8, _UTF16, _UTF32):
            ending = "-le" if order == "little" else "-be"
            return bytes(text).decode("utf-8" if code == _UTF8 else f"utf-{16 * (code - _UTF8)}{ending}")
        return _numbers(parts[0], order).astype("<u2").tobytes().decode("utf-16-le", "replace")
    arrays = [_numbers(part, order) for part in parts]
    if flags & 0x800:
        if arrays.pop().any():
            raise ModelError("complex entries are not supported")
    if category != _SPARSE:
        return arrays[0].reshape(shape, order="F")
    rows, starts, values = arrays
    counts = np.diff(starts.astype(np.int64))
    if len(counts) != shape[1] or starts[0] != 0 or not 0 <= counts.min() <= counts.max() <= shape[0]:
        raise ValueError("a sparse array has bad column starts")
    count = int(starts[-1])
    if min(len(rows), len(values)) < count or (rows[:count] < 0).any():
        raise ValueError("a sparse array has bad indices")
    dense = np.zeros(shape, values.dtype)
    np.add.at(dense, (rows[:count], np.repeat(np.arange(shape[1]), counts)), values[:count])
    return dense


def _version_4(data: bytes) -> Variables:
    import scipy.io

    def read(name: str, shape: tuple[int, ...], check: Check) -> Any:
        check(shape, 8)
        array = scipy.io.loadmat(io.BytesIO(data), variable_names=[name])[name]
        return array.toarray() if hasattr(array, "toarray") else array

    return [
        (name, functools.partial(read, name, shape)) for name, shape, _ in scipy.io.whosmat(io.BytesIO(data))
    ]
