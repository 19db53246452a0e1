"""Decodes and parses TOML and JSON, keeping every number as the text that was typed."""

import codecs
import json
import re
import sys
import tomllib
from typing import Any

from .. import limits
from ..errors import ModelError, quoted
from ..models.expressions import TOO_LONG
from ..models.notation import DECIMAL_COMMA, TOO_DEEP, plain_punctuation

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_JSON_STRING = r'"(?:[^"\\\n]++|\\.)*+"'
_TOML_TEXT = rf'"""(?:[^"\\]++|\\.|\\\n|"(?!""))*+"{{3,5}}|\'\'\'(?s:.*?)\'{{3,5}}|{_JSON_STRING}|\'[^\'\n]*+\'|#[^\n]*+'


def decode(data: bytes, notes: list[str]) -> str:
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    if encoding is None and b"\0" in data[:2]:
        encoding = "utf-16-be" if data[0] == 0 else "utf-16-le"
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        if encoding not in (None, "utf-8-sig"):
            raise ModelError(f"is not valid {encoding.upper()} text") from None
        # Numbers and keys are ASCII in every Windows code page, so a wrong guess can garble just a note.
        text = data.removeprefix(codecs.BOM_UTF8).decode("cp1252", errors="replace")
        notes.append("the file is not UTF-8, and was read as Windows-1252")
    if "\0" in text:
        raise ModelError("is not a text file")
    if not text.strip():
        raise ModelError("is empty")
    return text.lstrip("\ufeff").removesuffix("\x1a").replace("\r\n", "\n").replace("\r", "\n")


def _outside_strings(text: str, strings: str, change: Any) -> str:
    pieces = re.split(f"({strings})", text)
    pieces[::2] = map(change, pieces[::2])
    return "".join(pieces)


def _pasted(piece: str) -> str:
    """Text from a PDF has other minus signs and spaces."""
    return plain_punctuation(f"|{piece}|")[1:-1]


def _check_count(text: str) -> None:
    if text.count(",") + text.count("[") + text.count("{") > 6 * limits.STATES**2:
        raise ModelError(f"has more than {6 * limits.STATES**2:,} entries, which is the limit")


def _explain(message: str, text: str, number: int) -> ModelError:
    """A syntax error, with its line and its likely cause."""
    lines = text.split("\n")
    line = lines[min(number, len(lines)) - 1].strip()
    if "overwrite" in message or "twice" in message:
        message = "a key is given twice"
    elif comma := re.search(r"[=:]\s*[-+]?([0-9]+,[0-9]+)", line):
        message = f"{quoted(comma[1])} {DECIMAL_COMMA}"
    elif "..." in line:
        message += "; '...' stands for entries that were left out, unless it is in quoted MATLAB text"
    elif "\\" in line:
        message += "; LaTeX needs single quotes in TOML, and doubled backslashes in JSON"
    elif re.search(r"[=:].*(?:[0-9] +[-0-9]|;|[0-9]/|[^0-9]\.[0-9])", line):
        message += '; MATLAB text and fractions need quotes, as in "[1 0; 0 1/2]"'
    return ModelError(f"line {number}, {quoted(line)}: {message}")


def _unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    content: dict[str, Any] = {}
    for key, value in pairs:
        if key in content:
            raise ModelError(f"the key {quoted(key)} is given twice")
        content[key] = value
    return content


def parse_json(text: str) -> dict[str, Any]:
    _check_count(text)
    if not text.isascii():
        text = _outside_strings(text, _JSON_STRING, _pasted)
    try:
        content = json.loads(
            text, parse_float=str, parse_int=str, parse_constant=str, object_pairs_hook=_unique, strict=False
        )
    except json.JSONDecodeError as error:
        raise _explain(f"not valid JSON ({error.msg.lower()})", text, error.lineno) from None
    except RecursionError:
        raise ModelError(TOO_DEEP) from None
    if not isinstance(content, dict):
        raise ModelError('expected an object of keys, as in {"problem": "care", "A": ...}')
    return content


def _toml_piece(piece: str) -> str:
    """Quote what tomllib would refuse: Greek keys, and integers beyond Python's limit for int()."""
    if re.search(r"(?<![\w-])[\w-]++(?:\s*+\.\s*+[\w-]++){50}", piece):
        raise ModelError(f"keys are nested more than {limits.NESTING} deep, which is the limit")
    if not piece.isascii():
        piece = re.sub(r"(?<![\w-])(?=\w*[^\W\x00-\x7f])(\w++)(?=[ \t]*=)", r'"\1"', _pasted(piece))
    longest = sys.get_int_max_str_digits() or limits.NUMBER_DIGITS
    return re.sub(rf"(?<![\w.+-])([+-]?[0-9]{{{longest},}}+)(?![\w.])", r'"\1"', piece)


def parse_toml(text: str) -> dict[str, Any]:
    _check_count(text)
    try:
        prepared = _outside_strings(text, _TOML_TEXT, _toml_piece)
        return tomllib.loads(prepared, parse_float=lambda number: number.replace("_", ""))
    except tomllib.TOMLDecodeError as error:
        message, _, place = str(error).partition(" (at ")
        line = re.search(r"line (\d+)", place)
        number = int(line[1]) if line else text.rstrip().count("\n") + 1
        raise _explain(f"not valid TOML ({message.lower()[:80]})", text, number) from None
    except RecursionError:
        raise ModelError(TOO_DEEP) from None
    except ValueError:
        raise ModelError(TOO_LONG) from None
