"""A file's name and flags, and its text as spreadsheets, instruments and people save it."""

import codecs
import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

from ..._messages.notices import warn

MAX_BYTES = 200_000_000
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),  # before UTF-16, whose mark it starts with
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


class Source(NamedTuple):
    """Each flag overrules one of the reader's guesses."""

    name: str
    sheet: str | None = None
    encoding: str | None = None
    separator: str | None = None
    decimal: str | None = None
    header: int | None = None
    """Its line, or 0 for none."""
    comment: str | None = None
    unit: str | None = None
    prefix: str = "--"
    """Of the flags' names."""

    def tell(self, message: str, flag: str = "") -> None:
        advice = f"; {self.prefix}{flag} changes that" if flag else ""
        warn(f"{self.name}: {message}{advice}")


def source_of(name: str, values: dict[str, Any], role: str = "") -> Source:
    """`role` is "impedance_" for the wall's file."""
    flags = (values[role + flag] for flag in Source._fields[1:-1])
    return Source._make((name, *flags, "--" + role.replace("_", "-")))


@contextmanager
def naming(name: str) -> Iterator[None]:
    """Put the file's name before any complaint about it."""
    try:
        yield
    except ValueError as error:
        raise ValueError(f"{name}: {error}") from None


def _read_bytes(name: str) -> bytes:
    """The name "-" is standard input."""
    if name != "-":
        with open(name, "rb") as file:
            data = file.read(MAX_BYTES + 1)
    elif sys.stdin is None:
        raise ValueError("standard input is closed")
    else:
        data = getattr(sys.stdin, "buffer", sys.stdin).read(MAX_BYTES + 1)  # type: ignore[assignment]
    if len(data) > MAX_BYTES:
        raise ValueError(f"the file is larger than the limit of {MAX_BYTES:,} bytes")
    return data.encode() if isinstance(data, str) else data


class Contents(NamedTuple):
    data: bytes
    """A workbook, or else text in UTF-8."""
    code_page: str = ""
    """The one that was assumed, if the text is not sound UTF-8."""

    @property
    def is_workbook(self) -> bool:
        return self.data.startswith(b"PK\x03\x04")


def _code_page(data: bytes) -> str:
    """Western words have an accent here and there, and Cyrillic ones have no ASCII letter."""
    letters = re.findall("[^\0-\x7f]", data.decode(errors="replace"))
    if 2 * letters.count("\ufffd") <= len(letters):
        return "utf-8"  # with a few stray bytes
    in_words = sum(map(len, re.findall(rb"[\xc0-\xff]{3,}", data)))
    return "cp1251" if 2 * in_words > len(re.findall(rb"[\xc0-\xff]", data)) else "cp1252"


def read_contents(source: Source) -> Contents:
    data, code_page = _read_bytes(source.name), ""
    if Contents(data).is_workbook:
        return Contents(data)
    if source.sheet is not None:
        raise ValueError(f"{source.prefix}sheet is for a workbook, but this is a text file")
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise ValueError("this is an old or an encrypted workbook; save it as .xlsx or CSV")
    encoding = source.encoding or next((name for bom, name in _MARKS if data.startswith(bom)), "")
    if not encoding and (start := data[:4096]).count(0) > len(start) // 4:
        encoding = "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    if encoding or not data.isascii():
        try:
            text = data.decode(encoding or "utf-8")
        except UnicodeError as error:
            if encoding:
                raise ValueError(f"{error}; name another with {source.prefix}encoding") from None
            text = data.decode(code_page := _code_page(data), errors="replace")
        data = text.replace("\ufeff", "").encode(errors="replace")
    data = data.rstrip(b"\x00\x1a")
    if b"\x00" in data:
        raise ValueError("this is not a text file; save the sheet as .xlsx or CSV")
    return Contents(data, code_page)
