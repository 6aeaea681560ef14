"""Cells from lines in which spaces part the columns, though a cell may hold spaces too."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from ..._input.labels import looks_like_label
from . import headings as about

_UNIT = r"[kmgt]?hz\b"
# One space is inside a cell if what follows it, or what precedes it, cannot stand alone.
_JOINS_LEFT = re.compile(
    rf"(?i)[(\[]|/|{_UNIT}|in {_UNIT}|%|ppm\b|±|\+/?-|(even|odd|factor|name|label|no\.|number)\b"
)
_JOINS_RIGHT = re.compile(
    r"(?i)(^|.* )(/|±|\+/?-|in|resonant|resonance|cent(re|er)|(un)?loaded|relative|standard"
    r"|[eo]?t[em][eocs]?|.*[0-9],)$"
)
_QUALIFIED = re.compile(r"(?i)(measured|simulated|peak) freq|freq\w* (err|unc)")


class Cell(NamedTuple):
    text: str
    start: int
    stop: int


def _split(line: str, at_single_spaces: bool) -> list[Cell]:
    cells: list[Cell] = []
    for word in re.finditer(r'"[^"]*"|\S+', line):
        start, stop = word.span()
        if cells and start - cells[-1].stop == 1:
            last = cells[-1]
            if (
                not at_single_spaces
                or _JOINS_LEFT.match(line, start)
                or _JOINS_RIGHT.match(last.text)
                or (_QUALIFIED.match(line, last.start) and " " not in last.text)
            ):
                start = cells.pop().start
        elif cells and re.fullmatch(rf"(?i)[(\[]?{_UNIT}[)\]]?", word[0]):
            start = cells.pop().start
        cells.append(Cell(line[start:stop].strip('"'), start, stop))
    return cells


def words_in(line: str) -> list[str]:
    return [cell.text for cell in _split(line, True)]


def header_splits(line: str) -> list[list[Cell]]:
    """At wide gaps, and at single spaces unless that may tear the frequency's heading."""
    wide, narrow = _split(line, False), _split(line, True)
    is_torn = any(
        narrow[column].start - narrow[column - 1].stop == 1
        and not about.stands_alone(narrow[column - 1].text)
        for column in about.frequency_columns([cell.text for cell in narrow])
        if column
    )
    return [wide] if len(wide) > 1 and is_torn else [narrow] if len(wide) == 1 else [wide, narrow]


def _by_position(cells: list[Cell], headings: Sequence[Cell]) -> list[str] | None:
    """Each cell under the one heading that it overlaps, if there is such."""
    placed = [""] * len(headings)
    for cell in cells:
        above = [
            index
            for index, heading in enumerate(headings)
            if heading.start < cell.stop and cell.start < heading.stop
        ]
        if len(above) != 1 or placed[above[0]]:
            return None
        placed[above[0]] = cell.text
    return placed


def _is_prose(text: str) -> bool:
    return bool(re.match(r"#|[^\W\d_]+\W?($| [^\W\d])", text))


def cells_under(line: str, words: list[str], headings: Sequence[Cell]) -> list[str] | None:
    """A text for each heading, or None if the line cannot be matched with them for sure."""
    if len(words) == len(headings) and not re.search(r"[^-+0-9.eE\s]", line):
        return words
    wide, narrow = _split(line, False), _split(line, True)
    if len(wide) == len(headings):
        return [cell.text for cell in wide]
    if len(wide) > 1 and any(" " in cell.text and _is_prose(cell.text) for cell in wide):
        # The words of a note must not pass for the cells that are missing.
        narrow = wide
    if len(narrow) == len(headings):
        return [cell.text for cell in narrow]
    if len(narrow) < len(headings):
        is_labelled = len(words) == 2 and about.label_column([headings[0].text]) == 0
        return _by_position(narrow, headings) or (words if is_labelled else None)
    label = about.label_column([heading.text for heading in headings])
    if label is not None and len(words) == len(headings) + 1 and words[0].isdecimal():
        return words[1:] if looks_like_label(words[label + 1]) else None  # a row's number
    # Words past the last heading are a note.
    if _is_prose(narrow[len(headings)].text) or _is_prose(narrow[len(headings) - 1].text):
        return [cell.text for cell in narrow[: len(headings)]]
    return None
