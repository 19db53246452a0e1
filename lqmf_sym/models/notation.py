"""Rewrites what people paste (LaTeX, NumPy's output, text from a PDF) as plain MATLAB text."""

import re
import unicodedata
from collections.abc import Collection

from .. import limits
from ..errors import ModelError, quoted

OMITTED = (
    "'...' here stands for entries that NumPy left out; print the array with threshold=sys.maxsize, "
    "or save it as .npz"
)
DECIMAL_COMMA = (
    "looks like a decimal comma; write decimals with a point, and a space after a separating comma"
)
TOO_DEEP = f"brackets are nested more than {limits.NESTING} deep, which is the limit"


def _greek_name(letter: str) -> str:
    name = unicodedata.name(letter).split()[-1].replace("LAMDA", "LAMBDA")
    return name.capitalize() if letter.isupper() else name.lower()


GREEK = {letter: _greek_name(letter) for letter in "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΦΨΩ"}
_SUBSCRIPTS = dict(zip("₀₁₂₃₄₅₆₇₈₉", "0123456789", strict=True))
_PUNCTUATION = str.maketrans(
    dict.fromkeys("\u2212\u2010\u2011\u2012\u2013\uff0d", "-")
    | dict.fromkeys("\u00a0\u2002\u2003\u2004\u2005\u2006\u2007\u2008\u2009\u200a\u202f\u3000", " ")
    | dict.fromkeys("\r\u2028\u2029", "\n")
    | dict.fromkeys("×·⋅∗", "*")
    | dict.fromkeys("′’", "'")
    | {"…": "..."}
)
_NAMES = str.maketrans(GREEK | _SUBSCRIPTS)


def ascii_name(name: str) -> str:
    """A name with its Greek letters and subscripts spelled out: γ is gamma, and x₀ is x0."""
    return name.strip().translate(_NAMES)


def plain_punctuation(text: str) -> str:
    return text.replace("\r\n", "\n").translate(_PUNCTUATION).strip()


def to_matlab(text: str, symbols: Collection[str], length: int | None = None) -> str:
    """`length` is that of a vector which NumPy may have wrapped over several lines."""
    if re.search(r"\x08egin|\x0crac|\times", text):
        raise ModelError("a backslash of this LaTeX was read as an escape; use single quotes, or double it")
    text = plain_punctuation(text)
    if "\\" in re.sub(r"%.*", "", text) or text.startswith("$"):
        return _from_latex(text, symbols)
    return _from_numpy(text, length)


_WRAPPER = re.compile(r"(?:np\.|numpy\.)?(?:array|matrix|Matrix)\((.*\])((?:,\s*\w+=[^\[\]]*)?)\)", re.S)
_NESTED = re.compile(r"\[\s*+(?:\[[^\[\];%]*+\]\s*+,?\s*+)++\]")
_FLAT = re.compile(r"\[[^\[\];%]*\]")


def _from_numpy(text: str, length: int | None) -> str:
    wrapper = _WRAPPER.fullmatch(text)
    text = wrapper[1].strip() if wrapper else text
    nested = _NESTED.fullmatch(text)
    if (wrapper or nested) and "..." in text:
        raise ModelError(OMITTED)
    if nested:
        rows = _FLAT.findall(text[1:-1])
        # In MATLAB, line breaks inside blocks that stand side by side start new rows.
        if any("\n" in row for row in rows) and re.search(r"\][ \t,]*\[", text):
            return text
        return "[" + ";".join(row[1:-1].replace("\n", " ") for row in rows) + "]"
    if _FLAT.fullmatch(text) and "\n" in text and "..." not in text:
        # NumPy wraps a vector at 75 characters, so a short line is a row of a matrix.
        wrapped = text.index("\n") >= 50 and len(text[1:-1].replace(",", " ").split()) == length
        if wrapper or wrapped:
            return text.replace("\n", " ")
    return text


_DECORATION = re.compile(
    r"\$|\\[\[\]]|\\(?:left|right)\s*[\[\].]|\\(?:left|right|displaystyle|quad|qquad)(?![a-zA-Z])"
    r"|\\[,;:! ]|~|\\h?phantom\{[^{}]*\}|\\(?:begin|end)\{(?:equation|displaymath)\*?\}"
)
_ENVIRONMENT = re.compile(
    r"\\begin\{([bpB]?(?:small)?matrix\*?|array)\}(?:(?<=\*\})\[[lcr]\]|(?<=array\})\{[lcr| ]*\})?"
    r"(.*?)\\end\{\1\}",
    re.S,
)
_TRANSPOSE = re.compile(r"(?<=\x00)\s*\^\s*(?:T|\\top|\{\s*(?:T|\\top|\\mathsf\{T\}|\\mathrm\{T\})\s*\})")
_FRACTION = re.compile(
    r"\\[dt]?frac(?![a-zA-Z])\s*(\{[^{}]*\}|[0-9]|\\[a-zA-Z]+)\s*(\{[^{}]*\}|[0-9]|\\[a-zA-Z]+)"
)


def _from_latex(text: str, symbols: Collection[str]) -> str:
    text = re.sub(r"\\\\(?:\[[0-9. ]+[a-z]{2}\])?", "\x01", re.sub(r"%.*", "", text))
    text = _DECORATION.sub(" ", text)
    if text.count("\\begin") > 1:
        raise ModelError("LaTeX with more than one matrix is not supported")
    found = _ENVIRONMENT.search(text)
    if not found:
        if "\\begin" in text:
            raise ModelError("LaTeX needs a \\begin{bmatrix} or \\begin{pmatrix} and its \\end")
        return _cell(text, symbols)
    rows = [row for row in found[2].split("\x01") if row.strip()]
    matrix = ";".join(", ".join(f"({_cell(cell, symbols)})" for cell in row.split("&")) for row in rows)
    factor = _cell(text[: found.start()], symbols).rstrip(" *")
    after = _TRANSPOSE.sub("'", "\x00" + text[found.end() :])[1:].strip().rstrip(".,")
    times = "" if factor.strip(" +-(") == "" else "*"
    return f"{factor}{times}[{matrix}]{after}"


def _cell(text: str, symbols: Collection[str]) -> str:
    """One LaTeX entry as arithmetic."""
    if comma := re.search(r"[0-9](?:,|\{,\})[0-9]", text):
        raise ModelError(f"{quoted(comma[0])} {DECIMAL_COMMA}")
    if re.search(r"[0-9]\s*\\[dt]?frac\s*(?:\{[0-9]+\}|[0-9])\s*(?:\{[0-9]+\}|[0-9])", text):
        raise ModelError(f"{quoted(text.strip())} may be a mixed number or a product; write + or \\cdot")
    if re.search(r"\\[cvdl]?dots", text):
        raise ModelError("dots stand for entries that were left out; write them all")
    has_slash = "/" in text
    text = re.sub(r"\\(?:cdot|times)(?![a-zA-Z])", "*", text.replace("\n", " "))
    text = re.sub(r"_\{(\w+)\}", r"_\1", text)
    for _ in range(limits.NESTING):
        before = text
        text = _FRACTION.sub(lambda m: f"(({m[1].strip('{}')})/({m[2].strip('{}')}))", text)
        text = re.sub(r"(\^|\\sqrt)\s*\{([^{}]*)\}", r"\1(\2)", text)
        if text == before:
            break
    if re.search(r"\\[dt]?frac", text):
        raise ModelError("\\frac needs two arguments in braces")
    text = re.sub(r"\\([a-zA-Z]+)", r" \1", text.replace("{", "(").replace("}", ")"))
    text = re.sub(r"([a-zA-Z]+)_(\w+)", lambda m: m[0] if m[0] in symbols else m[1] + m[2], text)
    # Juxtaposition multiplies, as in 2\gamma; 2e-3 stays a number.
    product = re.sub(r"(?<=[0-9.)])(?![eE][+-]?[0-9])\s*(?=[a-zA-Z(])|(?<=\w)\s+(?=[a-zA-Z(])", "*", text)
    if product != text and has_slash:
        raise ModelError(f"{quoted(text.strip())} mixes / with a product that has no sign; use \\frac")
    return product.strip()
