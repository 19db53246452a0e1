"""Reads a printed value into entries of the shape that its quantity has."""

import re
from typing import Any

import numpy as np
from flint import fmpq

from ..errors import ModelError
from ..models.expressions import Entry, combine, literal
from ..models.model import Model
from ..models.notation import plain_punctuation
from ..models.values import Reader
from ..quantities import NUMBERS, PATHS, VECTORS
from .digits import as_number, complex_numbers


def shape_of(model: Model, name: str, times: int) -> tuple[int, int]:
    n = model.states
    special = {"K": (model.inputs, n), "H": (2 * n, 2 * n), "system": (2 * n, 2 * n)}
    special["eigenvalues"] = (n if model.problem == "care" else 2 * n, 2)
    return (
        (1, 1)
        if name in NUMBERS
        else (n, 1)
        if name in VECTORS
        else (times, n)
        if name in PATHS
        else special.get(name, (n, n))
    )


def labels_of(name: str, shape: tuple[int, int]) -> list[str]:
    rows, columns = shape
    if name == "eigenvalues":
        return [f"the {part} part of an eigenvalue" for _ in range(rows) for part in ("real", "imaginary")]
    if rows * columns == 1:
        return [name]
    return [
        f"{name}[{i + 1}]" if columns == 1 else f"{name}[{i + 1},{j + 1}]"
        for i in range(rows)
        for j in range(columns)
    ]


def read_entries(value: Any, model: Model, shape: tuple[int, int]) -> list[Entry]:
    """Row by row. As in a model, a scalar is that multiple of I, and 0 is zero in any shape."""
    table = Reader(dict(model._symbols), printed=True).table(value)
    rows, columns = shape
    if table.form == "scalar" and rows == columns:
        zero = fmpq(0)
        return [table[0, 0] if i == j else zero for i in range(rows) for j in range(columns)]
    number = as_number(table[0, 0])
    if table.form == "scalar" and number and number.value == 0:
        return [table[0, 0]] * (rows * columns)
    if table.shape != shape and not (min(shape) == 1 and table.shape == (columns, rows)):
        raise ModelError(f"must be {rows}×{columns}, but is {table.shape[0]}×{table.shape[1]}")
    return [entry for row in table.grid() for entry in row]


def read_eigenvalues(value: Any, model: Model, count: int) -> list[Entry]:
    """Real and imaginary part in turn, from rows [re, im] or from texts such as "-1.0655 ± 0.6208i"."""
    if isinstance(value, str):
        text = plain_punctuation(value).strip("[]")
        value = re.split(r"[,;\n]" if re.search("[,;\n]", text) else r"(?<=[0-9ij])\s+(?=[-+±]?[0-9.])", text)
    items = list(value) if isinstance(value, list | tuple | np.ndarray) else [value]
    if items and all(isinstance(item, list | tuple | np.ndarray) for item in items):
        return read_entries(items, model, (count, 2))
    entries: list[Entry] = []
    for item in map(str, items):
        if (numbers := complex_numbers(item)) is not None:
            entries += [
                x.value if x.place is None else literal(x.exact_text()) for pair in numbers for x in pair
            ]
        else:
            both = item.lstrip().startswith("±")
            (formula,) = read_entries(item.lstrip().removeprefix("±"), model, (1, 1))
            entries += [formula, fmpq(0)] + ([combine("*", fmpq(-1), formula), fmpq(0)] if both else [])
    if len(entries) != 2 * count:
        raise ModelError(f"lists {len(entries) // 2} eigenvalues, but there are {count}")
    return entries
