"""Matrix Market files, which scipy reads."""

import io
import re
from inspect import signature
from typing import Any

from ..._boundary.messages import show
from ...errors import GraphFormatError
from .._text.files import MAX_EXPANSION, numbered_lines

# The first line, such as "%%MatrixMarket matrix coordinate real general". The groups
# are the layout, the field and the symmetry.
_BANNER = re.compile(
    r"%%MatrixMarket\s+matrix\s+(coordinate|array)\s+"
    r"((?:unsigned-)?integer|real|double|pattern)\s+(general|symmetric|skew-symmetric)",
    re.IGNORECASE,
)
_WHOLE = r"\d{1,15}"
_REAL = r"-?(?:\d++\.?\d*+|\.\d++)(?:e[-+]?\d{1,3})?|nan"  # "-1.5e-3", ".5" or "nan"
# What an entry holds in each field that is not real. In a pattern it has only a place.
_VALUES = {"integer": [f"-?{_WHOLE}"], "unsigned-integer": [_WHOLE], "pattern": []}


def is_matrix_market(text: str) -> bool:
    """Tell whether a text opens with the format's name."""
    return bool(re.match(r"\s*+%%MatrixMarket", text, re.IGNORECASE))


def parse_matrix_market(text: str) -> Any:
    """Return the matrix.

    Every line is checked first. scipy passes over what follows a number, so that "0,5"
    would be 0, and some such lines crash its reader.
    """
    (number, first), *rest = numbered_lines(text)
    banner = _BANNER.fullmatch(first)
    lines = [(i, " ".join(line.split())) for i, line in rest if line[0] != "%"]
    is_dense_pattern = first.lower().split()[2:4] == ["array", "pattern"]
    if not banner or not lines or is_dense_pattern:
        raise GraphFormatError(
            "Expected a Matrix Market matrix of real numbers, with a line for its "
            f"size, but found {show(first)}.",
            number,
        )
    layout, field, symmetry = (word.lower() for word in banner.groups())

    # The line of the size gives the rows and the columns. A sparse matrix adds the
    # number of entries there, and begins each entry with its row and its column.
    is_sparse = layout == "coordinate"
    values = _VALUES.get(field, [_REAL])
    if is_sparse:
        _check_numbers(lines[:1], [_WHOLE, _WHOLE, _WHOLE])
        _check_numbers(lines[1:], [_WHOLE, _WHOLE, *values])
    else:
        _check_numbers(lines[:1], [_WHOLE, _WHOLE])
        _check_numbers(lines[1:], values)
    _check_size(lines, symmetry)

    field = field.removeprefix("unsigned-")  # which older versions of scipy lack
    A = _read_by_scipy(f"%%MatrixMarket matrix {layout} {field} {symmetry}", lines)
    if is_sparse and A.tocsr().nnz < A.nnz:
        raise GraphFormatError(
            "A cell is listed twice, so its two values would add up. List each once."
        )
    return A


def _check_size(lines: list[tuple[int, str]], symmetry: str) -> None:
    """Check that the size is a square's, and that the entries below it fit it."""
    number, size = lines[0]
    n, width, *stated = map(int, size.split())
    if n != width or not 0 < n <= MAX_EXPANSION:
        raise GraphFormatError(
            f"The matrix must be square, with 1 to {MAX_EXPANSION:,} rows, but it is "
            f"{n:,} by {width:,}.",
            number,
        )
    if stated:
        entries = stated[0]
    elif symmetry == "general":
        entries = n * n
    elif symmetry == "symmetric":  # the lower triangle with the diagonal
        entries = n * (n + 1) // 2
    else:  # a skew-symmetric matrix leaves out the diagonal too
        entries = n * (n - 1) // 2
    if entries != len(lines) - 1:
        raise GraphFormatError(
            f"This size needs {entries:,} entries, but {len(lines) - 1:,} follow.",
            number,
        )


def _read_by_scipy(banner: str, lines: list[tuple[int, str]]) -> Any:
    from scipy.io import mmread  # slow to import, so only on demand

    # Blank lines keep each line at its number, so that scipy's errors count rightly.
    checked = [banner]
    for number, line in lines:
        while len(checked) < number - 1:
            checked.append("")
        checked.append(line)
    text = "\n".join(checked) + "\n"

    # The default of this option is changing, and old versions of scipy lack it.
    options = {"spmatrix": False} if "spmatrix" in signature(mmread).parameters else {}
    try:
        return mmread(io.BytesIO(text.encode()), **options)  # type: ignore[call-overload]
    except (ValueError, OverflowError) as error:
        raise GraphFormatError(f"This is no Matrix Market matrix. {error}.") from None


def _check_numbers(lines: list[tuple[int, str]], numbers: list[str]) -> None:
    """Check that each line has one number for each of these patterns, and no more."""
    shape = re.compile(" ".join(f"(?:{x})" for x in numbers), re.IGNORECASE | re.ASCII)
    for number, line in lines:
        if not shape.fullmatch(line):
            raise GraphFormatError(
                f"Expected {len(numbers)} plain numbers of the kinds that the first "
                f"line declares, but found {show(line)}.",
                number,
            )
