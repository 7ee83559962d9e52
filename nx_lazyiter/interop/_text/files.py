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
    text = _unix_lines(text.lstrip("\ufeff").rstrip("\x1a"))
    if "\0" in text or text.startswith(("ï»¿", "ÿþ", "þÿ")):
        raise GraphFormatError(
            "This is not text, or it was decoded in the wrong encoding. Pass the "
            "file's path, or open it in binary mode."
        )
    return text


def numbered_lines(text: str) -> Iterator[tuple[int, str]]:
    """Yield each line that is not blank, trimmed, with its number."""
    number = 1
    position = 0
    for match in re.finditer(r"\S.*", text):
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
    return next((name for mark, name in _MARKS if data.startswith(mark)), None)


def _unmarked_encoding(data: bytes) -> str:
    """Every format has ASCII signs, whose zero bytes give away a wide encoding."""
    zeros = [data[i:4000:4].count(0) for i in range(4)]
    if not any(zeros):
        return _declared_encoding(data) or "utf-8"
    order = "le" if zeros[1] + zeros[3] > zeros[0] + zeros[2] else "be"
    units = len(data[:4000]) // 4
    if units in (zeros[0], zeros[3]) and min(zeros[1:3]) > units // 2:
        return "utf-32-le" if zeros[3] == units > zeros[0] else "utf-32-be"
    return f"utf-16-{order}" if 10 * sum(zeros) > len(data[:4000]) else "utf-8"


def _declared_encoding(data: bytes) -> str | None:
    """Return the code page that XML declares, unless the bytes are good UTF-8."""
    if found := re.match(
        rb"<\?xml[^>]{0,99}encoding=.((?i:iso-8859|windows)-\d++)", data
    ):
        try:
            data.decode()
        except UnicodeDecodeError:
            with suppress(LookupError):
                return codecs.lookup(found[1].decode()).name
    return None


def _unix_lines(text: str) -> str:
    return text.replace("\r\n", "\n").replace("\r", "\n")
