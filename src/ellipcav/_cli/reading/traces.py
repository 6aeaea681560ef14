"""An analyser's trace, from a Touchstone file or a table."""

import io
import re
import warnings
from typing import NamedTuple

import numpy as np

from ..._input.arrays import Array, Complexes
from ..._input.extras import import_extra
from ..._messages.notices import warn
from ..units import FREQUENCY, unit_size
from . import headings as about
from .grid import Grid, why_unread
from .spreadsheet import decode

FORMS = {
    "ri": ("the real part", "the imaginary part"),
    "ma": ("the magnitude", "the phase"),
    "db": ("decibels", "the phase"),
}
_PARAMETER = re.compile(r"(?i)(?<![a-z0-9])s_?([1-9]),?([1-9])(?![0-9])")
_WORDS = {
    "phase": r"ph|phase|ang(le)?|arg|deg(rees?)?|rad(ians?)?",
    "db": r"dbm?|log(mag)?",
    "real": r"re(al)?",
    "imaginary": r"im(ag(inary)?)?",
    "ma": r"mag(nitude)?|mg|abs|lin(ear|mag)?|amp(litude)?",
}
# A passive network's real and imaginary parts are within this, and decibels or degrees seldom are.
_MOST_LINEAR = 1.5


class Trace(NamedTuple):
    frequency: Array
    s: Complexes
    is_reflection: bool


class TraceOptions(NamedTuple):
    """What the command line says about the file."""

    file: str
    kind: str | None
    parameter: str | None
    columns: str | None
    form: str | None
    unit: str | None


def _ports_in(text: str) -> tuple[int, int] | None:
    match = _PARAMETER.search(re.sub(r"(?i)^(re|im|db|mag|ang)(?=s[1-9])", "", text))
    return (int(match[1]), int(match[2])) if match else None


def _choose_ports(present: list[tuple[int, int]], given: TraceOptions) -> tuple[int, int]:
    names = ", ".join(f"S{out}{into}" for out, into in present[:16])
    if given.parameter:
        ports = _ports_in(given.parameter)
        if ports is None or ports not in present:
            raise ValueError(f"--parameter {given.parameter} must be one of those here: {names}")
        return ports
    usual = (1, 1) if given.kind == "reflection" else (2, 1)
    ports = usual if usual in present else present[0]
    if len(present) > 1:
        warn(f"{given.file}: took S{ports[0]}{ports[1]}; --parameter picks another")
    return ports


def touchstone_trace(data: bytes, given: TraceOptions) -> Trace:
    parser = import_extra("skrf.io", "scikit-rf", "rf", "a Touchstone file").Touchstone
    # skrf.Network would try to unpickle the file, so its parser is called directly.
    text = io.StringIO(decode(data), newline=None)
    text.name = given.file
    if not re.search(r"(?i)\.(s[0-9]+p|ts)$", given.file):
        # The parser takes the number of ports from the name, and the first row shows it too.
        first = re.search(r"(?m)^[ \t]*[0-9.][^!\n]*", text.getvalue())
        text.name = "trace.s1p" if first and len(first[0].split()) == 3 else "trace.s2p"
    try:
        with warnings.catch_warnings(action="ignore"):
            parsed = parser(text)
            frequency, s = parsed.get_sparameter_arrays()
    except Exception as error:  # the parser documents none of its errors
        raise ValueError(
            f"this Touchstone file is damaged or cut short, or its name has the wrong number of "
            f"ports; scikit-rf says: {str(error)[:200]}"
        ) from None
    if not len(frequency):
        raise ValueError("this Touchstone file holds no points")
    ports = range(1, s.shape[1] + 1)
    # An analyser writes zeros for the parameters that it did not measure.
    present = [(out, into) for into in ports for out in ports if np.ptp(s[:, out - 1, into - 1])]
    out, into = _choose_ports(present or [(1, 1)], given)
    return Trace(frequency, s[:, out - 1, into - 1], out == into)


def _meaning(heading: str) -> str | None:
    words = about.words_of(re.sub(r"(?i)s_?[1-9],?[1-9]", " ", heading))
    named = (
        name for name, pattern in _WORDS.items() if any(re.fullmatch(pattern, w) for w in words)
    )
    return next(named, "ma" if heading.count("|") == 2 else None)


def _named_columns(grid: Grid, names: str) -> list[int]:
    columns = [about.named_column(grid.headings, name.strip()) for name in names.split(",")]
    found = [column for column in columns if column is not None]
    if len(set(found)) != len(columns) or len(found) not in (2, 3):
        listed = ", ".join(map(grid.describe, range(min(len(grid.headings), 12))))
        raise ValueError(f"--columns {names} must name two or three of: {listed}")
    return found


def frequency_column(grid: Grid) -> int:
    """The one that is headed so, or else the first that is not a count of the rows."""
    for column in about.frequency_columns(grid.headings):
        if column in grid.numeric:
            return column
    first = grid.numbers(grid.numeric[0])
    is_count = first[0] in (0, 1) and np.all(np.diff(first) == 1)
    return grid.numeric[1 if is_count and len(grid.numeric) > 1 else 0]


def _guessed_columns(grid: Grid, given: TraceOptions) -> list[int]:
    may_lack_a_column = len(grid.numeric) < 3 or 0 not in grid.numeric
    if may_lack_a_column and (unread := why_unread(grid.rows, grid.numeric)):
        raise ValueError(f"{unread}; --columns can leave its column out")
    frequency = frequency_column(grid)
    rest = [column for column in grid.numeric if column != frequency]
    present = list(dict.fromkeys(filter(None, (_ports_in(grid.headings[i]) for i in rest))))
    if len(present) > 1 or (present and given.parameter):
        ports = _choose_ports(present, given)
        rest = [column for column in rest if _ports_in(grid.headings[column]) == ports]
    by_meaning = {_meaning(grid.headings[column]): column for column in reversed(rest)}
    for parts in ("real", "imaginary"), ("db", "phase"), ("ma", "phase"), ("db",), ("ma",):
        if set(parts) <= set(by_meaning):
            return [frequency, *(by_meaning[part] for part in parts)]
    rest = [column for column in rest if column > frequency] or rest
    if not rest:
        raise ValueError("it has one column of numbers, but a trace needs frequencies and values")
    if "phase" in by_meaning and len(rest) > 1:
        rest = sorted(rest[:2], key=lambda column: column == by_meaning["phase"])
    return [frequency, *rest[:2]]


def _form(headings: list[str], parts: list[Array]) -> str:
    meanings = [_meaning(heading) for heading in headings]
    if meanings == ["real", "imaginary"]:
        return "ri"
    if meanings[0] in ("real", "imaginary", "phase"):
        raise ValueError(f"{headings[0]!r} is not a whole trace; name its parts with --columns")
    is_small = all(np.nanmax(np.abs(part), initial=0) <= _MOST_LINEAR for part in parts)
    if len(parts) == 2 and meanings == [None, None] and is_small:
        return "ri"
    return "db" if meanings[0] == "db" or np.nanmedian(parts[0]) < 0 else "ma"


def hertz_per_unit(
    heading: str, values: Array, unit: str | None, name: str, advice: str = "--unit names another"
) -> float:
    if not (unit := about.frequency_unit_in(heading) or unit):
        highest = np.nanmax(values, initial=0)
        unit = "Hz" if highest >= 1e6 else "MHz" if highest >= 1e3 else "GHz"
        warn(f"{name}: took the frequencies to be in {unit}; {advice}")
    return float(unit_size(unit, FREQUENCY, unit))


def table_trace(grid: Grid, given: TraceOptions) -> Trace:
    first, *columns = (
        _named_columns(grid, given.columns) if given.columns else _guessed_columns(grid, given)
    )
    frequency, *parts = map(grid.numbers, (first, *columns))
    if np.unique(frequency).size < 0.75 * frequency.size:
        raise ValueError(
            f"the frequencies in {grid.describe(first)} repeat, so they are several sweeps or have "
            "too few digits; give one sweep, in full"
        )
    headings = [grid.headings[column] for column in columns]
    form = given.form or _form(headings, parts)
    meanings = list(FORMS[form])
    if form == "ri":
        if len(parts) < 2:
            raise ValueError("--form ri needs two columns beside the frequencies")
        s = parts[0] + 1j * parts[1]
    else:
        s = (10 ** np.minimum(parts[0] / 20, 200) if form == "db" else parts[0]) + 0j
        if len(parts) == 2:
            words, reach = headings[1].lower(), np.nanmax(np.abs(parts[1]), initial=0)
            in_radians = "rad" in words or not (re.search("deg|°", words) or reach > 2 * np.pi)
            s *= np.exp(1j * (parts[1] if in_radians else np.radians(parts[1])))
            meanings[1] += " in radians" if in_radians else " in degrees"
    is_plain = form == "ri" and len(grid.numeric) == 3 and all(map(_meaning, headings))
    if not (is_plain or (given.form and given.columns and len(parts) < 2 + (form == "ri"))):
        taken = zip(["the frequency", *meanings], (first, *columns), strict=False)
        listed = ", ".join(f"{what} from {grid.describe(column)}" for what, column in taken)
        warn(f"{given.file}: took {listed}; --columns and --form change that")
    ports = _ports_in(headings[0]) or _ports_in(given.parameter or "")
    size = hertz_per_unit(grid.headings[first], frequency, given.unit, given.file)
    return Trace(frequency * size, s, ports is not None and ports[0] == ports[1])
