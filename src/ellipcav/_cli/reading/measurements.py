"""The modes, frequencies and uncertainties in a file of measurements."""

import re
from decimal import Decimal
from typing import NamedTuple

import numpy as np

from ..._devices.cavity import Cavity
from ..._input.arrays import Array
from ..._input.labels import as_mode, looks_like_label
from ..._inverse.least_squares import REACH
from ..._messages.text import format_frequency
from ..units import FREQUENCY, RATIOS, Reading, fold, read_quantity, read_with_error, unit_size
from . import headings as about
from .header import lines_of
from .networks import is_citi, is_touchstone
from .reader import read_table
from .rows import clean, is_nothing, is_number
from .source import Source, naming, read_contents
from .table import Table

_TRACE_ADVICE = "not a list of peaks; `ellipcav identify` finds and labels its resonances"
MAX_MEASUREMENTS = 10_000
# So many evenly spaced frequencies are an analyser's sweep. Its least is commonly 51 points.
_LEAST_TRACE = 30


class Measurement(NamedTuple):
    line: int
    label: str
    """Empty if the peaks have no labels."""
    hertz: float
    uncertainty: float | None
    """Relative."""


class ColumnNames(NamedTuple):
    """What the user has named, each by its heading or number, or as "none"."""

    mode: str | None = None
    frequency: str | None = None
    uncertainty: str | None = None


def label_column(table: Table) -> int | None:
    """The column whose cells look like mode labels, or else the one that is headed so."""
    headed = about.label_column(table.headings)
    columns = sorted(range(len(table.headings)), key=lambda column: column != headed)
    return next((i for i in columns if any(map(looks_like_label, table.sample(i)))), headed)


def _frequency_column(table: Table, option: str) -> int:
    table.require_header()
    headed = about.frequency_columns(table.headings)
    with_unit = [i for i in table.numeric if fold(table.cell_unit(i)) in FREQUENCY.units]
    columns = [i for i in headed if i in table.numeric] or with_unit or table.numeric
    if len(columns) > 1:
        raise ValueError(
            f"line {(table.layout.header or table.rows[0]).line}: it is not clear whether "
            f"{' or '.join(map(table.describe, columns[:4]))} is the frequency; head one "
            f"'frequency (GHz)', or name it with {option}"
        )
    widest = max(table.rows, key=lambda row: len(row.cells))
    count = len(table.headings) - bool(re.search("(?i)note|comment|remark", table.headings[-1]))
    if len(widest.cells) < count and columns[0] > 1 and table.layout.separator:
        raise ValueError(table.layout.disagreement(widest, len(table.headings)))
    return columns[0]


def _columns(table: Table, names: ColumnNames, option: str) -> tuple[int | None, int, int | None]:
    """Those of the labels, frequencies and uncertainties. A choice among several is reported."""

    def chosen(name: str | None, flag: str, guess: int | None) -> int | None:
        return (
            guess
            if name is None
            else None
            if name.lower() == "none"
            else table.column_named(name, flag)
        )

    frequency = (
        table.column_named(names.frequency, option)
        if names.frequency
        else _frequency_column(table, option)
    )
    label = chosen(names.mode, "--mode-column", label_column(table))
    if label == frequency or all(map(is_nothing, table.cells(label))):
        label = None
    spread = about.uncertainty_column(table.headings, frequency)
    found = label, frequency, chosen(names.uncertainty, "--uncertainty-column", spread)
    width = sum(any(table.cells(column)) for column in range(len(table.headings)))
    is_guess = any(name is None and i is not None for name, i in zip(names, found, strict=True))
    if is_guess and width > 1 + (label is not None) + (
        about.unit_column(table.headings) is not None
    ):
        taken = zip(("modes", "frequencies", "uncertainties"), found, strict=True)
        listed = (f"the {what} from {table.describe(i)}" for what, i in taken if i is not None)
        table.source.tell(f"took {', '.join(listed)}")
    return found


def _relative(error: Reading, unit: str, hertz: float) -> float:
    unit = error.unit or unit
    if unit == "1" or unit in RATIOS:
        return float(error.value * RATIOS.get(unit, Decimal(1)))
    return float(error.value * unit_size(unit, FREQUENCY, unit)) / hertz


def _stated_error(cell: str, unit: str, hertz: float) -> float | None:
    """None if the cell holds no number."""
    try:
        return _relative(
            read_quantity(fold(cell).removeprefix("±").removeprefix("+/-")), unit, hertz
        )
    except ValueError:
        return None


def _hertz(text: str, unit: str, label: str, nominal: Cavity) -> tuple[float, float | None, str]:
    """The frequency, any relative uncertainty in the same cell, and the unit."""
    expected = min(map(nominal.frequency, [label] if label else ["eTE111", "eTM010"]))
    value, error = read_with_error(text)
    if not (unit := value.unit or fold(unit)):
        raise ValueError(
            f"{text} has no unit; put one in the cell, or in the header as in "
            "'frequency (GHz)', or pass --unit"
        )
    hertz = float(value.value * unit_size(unit, FREQUENCY, text))
    if hertz < expected / REACH or (label and hertz > expected * REACH):
        raise ValueError(
            f"{format_frequency(hertz)} is nowhere near the nominal cavity's "
            f"{format_frequency(expected)}; check the unit"
        )
    return hertz, error and _relative(error, unit, hertz), unit


def is_sweep(frequencies: Array) -> bool:
    """Whether they are as evenly spaced, on a linear or a logarithmic scale, as an analyser's."""
    if frequencies.size < _LEAST_TRACE or not np.all(frequencies > 0):
        return False
    return any(
        np.all(np.abs(steps - steps.mean()) < 0.2 * abs(steps.mean()))
        for steps in (np.diff(frequencies), np.diff(np.log(frequencies)))
    )


def _refuse_unchosen(found: list[Measurement], nominal: Cavity) -> None:
    """In a list of candidates, each peak must be left with one mode, or with degenerate ones."""
    first_at: dict[float, Measurement] = {}
    for each in found:
        other = first_at.setdefault(each.hertz, each)
        if abs(nominal.frequency(each.label) / nominal.frequency(other.label) - 1) > 1e-12:
            raise ValueError(
                f"lines {other.line} and {each.line} give the peak at "
                f"{format_frequency(each.hertz)} both {as_mode(other.label, True)} and "
                f"{as_mode(each.label, True)}; keep one row for each peak"
            )


def measurements_in(
    table: Table, names: ColumnNames, nominal: Cavity, option: str = "--frequency-column"
) -> list[Measurement]:
    """`option` is the flag that names the frequencies' column."""
    if not 0 < len(table.rows) <= MAX_MEASUREMENTS:
        raise ValueError(
            f"it has {len(table.rows):,} rows, but must have 1 to {MAX_MEASUREMENTS:,}"
        )
    label, frequency, spread = _columns(table, names, option)
    units = table.cells(about.unit_column(table.headings))
    units = [clean(unit) or table.frequency_unit(frequency) for unit in units]
    size = float(FREQUENCY.units.get(fold(units[0]), 1))
    texts = table.ungrouped(frequency, nominal.frequency("eTE111"), size)
    spread_unit = "" if spread is None else about.uncertainty_unit_in(table.headings[spread])
    spreads = table.cells(None) if spread is None else table.ungrouped(spread)
    found: list[Measurement] = []
    skipped: dict[str, list[int]] = {"label": [], "frequency": []}
    for row, *cells in zip(table.rows, table.cells(label), texts, units, spreads, strict=True):
        name, text, unit, stated = map(clean, cells)
        if is_nothing(text) or not (label is None or looks_like_label(name) or is_number(text)):
            skipped["frequency"].append(row.line)
        elif label is not None and is_nothing(name):
            skipped["label"].append(row.line)
        else:
            with naming(f"line {row.line}"):
                hertz, error, unit = _hertz(text, unit, name, nominal)
            error = _stated_error(stated, spread_unit or unit, hertz) if error is None else error
            found.append(Measurement(row.line, name, hertz, error))
    for what, lines in skipped.items():
        if lines:
            table.source.tell(f"skipped {lines_of(lines)}, with no {what}")
    if not found:
        raise ValueError("there are no measurements under the header")
    if label is None and is_sweep(np.array([each.hertz for each in found])):
        raise ValueError(f"its frequencies are evenly spaced, so this is a trace, {_TRACE_ADVICE}")
    if label is not None and about.is_candidate_list(table.headings):
        _refuse_unchosen(found, nominal)
    return found


def _score(table: Table) -> float:
    return 2 * (label_column(table) is not None) + bool(about.frequency_columns(table.headings))


def read_measurements(source: Source, names: ColumnNames, nominal: Cavity) -> list[Measurement]:
    with naming(source.name):
        contents = read_contents(source)
        if is_touchstone(contents, source.name) or is_citi(contents):
            raise ValueError(f"this is a Touchstone trace or a CITIfile, {_TRACE_ADVICE}")
        return measurements_in(read_table(contents, source, _score), names, nominal)


def stated_uncertainties(found: list[Measurement], source: Source) -> list[float] | None:
    """The file's own, if every row has a sound one."""
    sound = [each.uncertainty for each in found if each.uncertainty and 0 < each.uncertainty < 1]
    if len(sound) == len(found):
        return sound
    if any(each.uncertainty is not None for each in found):
        lacking = [each.line for each in found if each.uncertainty not in sound]
        source.tell(
            f"used none of its uncertainties, since there is no sound one on {lines_of(lacking)}"
        )
    return None
