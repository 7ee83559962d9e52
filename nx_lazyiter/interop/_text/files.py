"""Text in and out of files, however they were saved."""

import codecs
import io
import os
import re
from collections.abc import Iterator
from contextlib import suppress
from typing import IO, Any, TypeAlias

from ...errors import GraphFormatError
from .unread import refuse_other_bytes

File: TypeAlias = str | os.PathLike[str] | IO[Any]

MAX_SIZE = 50_000_000  # bytes of a file, or characters of a string
MAX_EXPANSION = 1_000_000  # edges, or their attributes, that a text need not spell out

_MARKS = [  # UTF-32's little-endian mark begins with UTF-16's, so it goes first
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
    (codecs.BOM_UTF8, "utf-8"),
]
_ADVICE = "Give the file's code page, as in encoding='cp1252', or save it as UTF-8."
# How the byte-order marks of UTF-8 and UTF-16 look when they are decoded as Latin-1.
_MISREAD_MARKS = ("ï»¿", "ÿþ", "þÿ")
# The code page in <?xml version="1.0" encoding="ISO-8859-1"?>.
_XML_CODE_PAGE = re.compile(rb"<\?xml[^>]{0,99}encoding=.((?i:iso-8859|windows)-\d++)")
_FILLED_LINE = re.compile(r"\S.*")  # "a b" in "  a b", up to the end of the line


def read_text(file: File, encoding: str | None) -> str:
    """Return the text of a path or an open file."""
    if isinstance(file, str | os.PathLike):
        with open(file, "rb") as opened:
            return read_text(opened, encoding)
    if not hasattr(file, "read"):
        raise TypeError(f"Expected a path or an open file, not {type(file).__name__}.")
    try:
        data: str | bytes = file.read(MAX_SIZE + 1)
    except UnicodeError as error:
        raise GraphFormatError(
            f"The file was opened in the wrong encoding ({error}). Pass its path, or "
            "open it in binary mode."
        ) from None
    _check_size(data)
    if isinstance(data, str):
        return data
    refuse_other_bytes(data)

    # A byte-order mark overrules the caller, and the caller overrules a guess.
    encoding = _marked_encoding(data) or encoding or _unmarked_encoding(data)
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        before = _unix_lines(data[: error.start].decode(encoding, "replace"))
        raise GraphFormatError(
            f"The byte {data[error.start]:#04x} is not valid {encoding}. {_ADVICE}",
            line=before.count("\n") + 1,
        ) from None


def clean(text: str) -> str:
    """Drop a byte-order mark, unify line ends, and refuse what is not text."""
    if not isinstance(text, str):
        raise TypeError(f"Expected a string, not {type(text).__name__}.")
    _check_size(text)
    text = text.lstrip("\ufeff").rstrip("\x1a")  # DOS ends a file with Ctrl-Z
    text = _unix_lines(text)
    if "\0" in text or text.startswith(_MISREAD_MARKS):
        raise GraphFormatError(
            "This is not text, or it was decoded in the wrong encoding. Pass the "
            "file's path, or open it in binary mode."
        )
    return text


def numbered_lines(text: str) -> Iterator[tuple[int, str]]:
    """Yield each line that is not blank, trimmed, with its number."""
    number = 1
    position = 0
    for match in _FILLED_LINE.finditer(text):
        number += text.count("\n", position, match.start())
        position = match.start()
        yield number, match[0].rstrip()


def write_text(text: str, file: File) -> None:
    """Write UTF-8. The text is complete beforehand, so a refusal harms no file."""
    data = text.encode()
    if len(data) > MAX_SIZE:
        raise GraphFormatError(
            f"The text is too long to be read back: over {MAX_SIZE:,} bytes."
        )
    if isinstance(file, str | os.PathLike):
        with open(file, "wb") as opened:
            opened.write(data)
    elif not hasattr(file, "write"):
        raise TypeError(f"Expected a path or an open file, not {type(file).__name__}.")
    elif isinstance(file, io.TextIOBase):
        file.write(text)
    else:
        try:
            file.write(data)
        except TypeError:  # a wrapper round a text file, as tempfile makes
            file.write(text)


def _check_size(data: str | bytes) -> None:
    if len(data) > MAX_SIZE:
        raise GraphFormatError(f"The input is over the size limit of {MAX_SIZE:,}.")


def _marked_encoding(data: bytes) -> str | None:
    for mark, name in _MARKS:
        if data.startswith(mark):
            return name
    return None


def _unmarked_encoding(data: bytes) -> str:
    """Every format has ASCII signs, whose zero bytes give away a wide encoding."""
    sample = data[:4000]
    zeros = [sample[i::4].count(0) for i in range(4)]  # by their offset modulo 4
    if not any(zeros):
        return _declared_encoding(data) or "utf-8"

    # In UTF-32, the highest byte is always zero, and the middle two mostly are.
    units = len(sample) // 4
    if units in (zeros[0], zeros[3]) and min(zeros[1], zeros[2]) > units // 2:
        is_little_endian = zeros[3] == units and zeros[0] < units
        return "utf-32-le" if is_little_endian else "utf-32-be"

    # In UTF-16, each ASCII character has a zero byte. A few stray ones are no evidence.
    if 10 * sum(zeros) <= len(sample):
        return "utf-8"
    is_little_endian = zeros[1] + zeros[3] > zeros[0] + zeros[2]
    return "utf-16-le" if is_little_endian else "utf-16-be"


def _declared_encoding(data: bytes) -> str | None:
    """Return the code page that XML declares, unless the bytes are good UTF-8."""
    found = _XML_CODE_PAGE.match(data)
    if found:
        try:
            data.decode()
        except UnicodeDecodeError:
            with suppress(LookupError):
                return codecs.lookup(found[1].decode()).name
    return None


def _unix_lines(text: str) -> str:
    return text.replace("\r\n", "\n").replace("\r", "\n")
