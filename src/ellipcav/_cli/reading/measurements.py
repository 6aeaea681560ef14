"""The modes, frequencies and uncertainties in a file of measurements."""

from decimal import Decimal
from typing import NamedTuple

import numpy as np

from ..._devices.cavity import Cavity
from ..._input.arrays import Array
from ..._input.labels import as_mode, looks_like_label
from ..._inverse.least_squares import REACH
from ..._messages.notices import warn
from ..._messages.text import format_frequency, some_of
from ..units import FREQUENCY, RATIOS, Reading, fold, read_quantity, read_with_error, unit_size
from . import headings as about
from .layout import ColumnNames, Layout, NoTable, find_layout, is_frequency
from .spreadsheet import TRACE_ADVICE, Row, Sheet, is_nothing, naming, read_bytes, sheets_in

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


class Source(NamedTuple):
    """What the command line says about the file."""

    name: str
    sheet: str | None
    columns: ColumnNames
    unit: str | None


def _heading(layout: Layout, column: int | None) -> str:
    return Row(0, layout.headings, 0).cell(column)


def _hertz(reading: Reading, layout: Layout, expected: float, is_labelled: bool) -> float:
    """`expected` is the nominal frequency of the row's mode, or of the lowest if it has none."""
    value, unit, doubtful_mark = reading
    hertz = float(value * unit_size(unit, FREQUENCY, unit))
    # 9,443 MHz is either 9.443 or 9443 MHz, and only one of the two can be near the cavity's modes.
    may_group = doubtful_mark == "," or (doubtful_mark == "." and layout.delimiter == ";")
    if may_group and hertz < expected / REACH:
        hertz = float(1000 * value * unit_size(unit, FREQUENCY, unit))
    if hertz < expected / REACH or (is_labelled and hertz > expected * REACH):
        raise ValueError(
            f"{format_frequency(hertz)} is nowhere near the nominal cavity's "
            f"{format_frequency(expected)}; check the unit"
        )
    return hertz


def _relative(error: Reading, unit: str, hertz: float) -> float:
    unit = error.unit or unit
    if unit == "1" or unit in RATIOS:
        return float(error.value * RATIOS.get(unit, Decimal(1)))
    return float(error.value * unit_size(unit, FREQUENCY, unit)) / hertz


def _uncertainty_in_column(row: Row, layout: Layout, unit: str, hertz: float) -> float | None:
    """None if the cell holds no positive number."""
    try:
        error = read_quantity(
            fold(row.cell(layout.uncertainty)).removeprefix("±").removeprefix("+/-")
        )
        unit = about.uncertainty_unit_in(_heading(layout, layout.uncertainty)) or unit
        return _relative(error, unit, hertz)
    except ValueError:
        return None


def _measurement(row: Row, layout: Layout, source: Source, nominal: Cavity) -> Measurement:
    label, text = row.cell(layout.label), row.cell(layout.frequency)
    expected = min(map(nominal.frequency, [label] if label else ["eTE111", "eTM010"]))
    value, error = read_with_error(text)
    in_heading = about.frequency_unit_in(_heading(layout, layout.frequency))
    unit = value.unit or fold(row.cell(layout.unit_column) or in_heading or source.unit or "")
    if not unit:
        raise ValueError(
            f"{text} has no unit; put one in the cell, or in the header as in "
            "'frequency (GHz)', or pass --unit"
        )
    hertz = _hertz(value._replace(unit=unit), layout, expected, bool(label))
    if error is None:
        return Measurement(row.line, label, hertz, _uncertainty_in_column(row, layout, unit, hertz))
    return Measurement(row.line, label, hertz, _relative(error, unit, hertz))


def _lines(numbers: list[int]) -> str:
    return f"line{'s' * (len(numbers) > 1)} {some_of(numbers)}"


def _complete_rows(layout: Layout, name: str) -> list[Row]:
    """Those with a frequency and, if any row has one, a label."""
    kept = []
    skipped: dict[str, list[int]] = {"label": [], "frequency": []}
    for row in layout.rows:
        lacks_label = layout.label is not None and is_nothing(row.cell(layout.label))
        text = row.cell(layout.frequency)
        is_prose = not (layout.label is None or looks_like_label(row.cell(layout.label)))
        if is_nothing(text) or (is_prose and not is_frequency(text)):
            if any(map(str.isdigit, "".join(row.cells))):  # and otherwise it is a note
                skipped["frequency"].append(row.line)
        elif lacks_label:
            skipped["label"].append(row.line)
        else:
            kept.append(row)
    if not kept:
        raise ValueError("there are no measurements under the header")
    if len(kept) > MAX_MEASUREMENTS:
        raise ValueError(
            f"line {kept[MAX_MEASUREMENTS].line}: the limit is {MAX_MEASUREMENTS:,} rows; "
            "a trace is not a list of peaks"
        )
    for what, numbers in skipped.items():
        if numbers:
            warn(f"{name}: skipped {_lines(numbers)}, with no {what}")
    return kept


def _report_columns(layout: Layout, source: Source) -> None:
    """Say which columns were taken, unless the header left no choice or the user named them."""
    taken = {
        "modes": layout.label,
        "frequencies": layout.frequency,
        "uncertainties": layout.uncertainty,
    }
    guessed = [
        column
        for column, name in zip(taken.values(), source.columns, strict=True)
        if column is not None and name is None
    ]
    width = max(len(row.cells) for row in layout.rows)
    if guessed and width > 1 + (layout.label is not None) + (layout.unit_column is not None):
        listed = (
            f"the {what} from column {column + 1}"
            + (f" ({heading!r})" if (heading := _heading(layout, column)[:60]) else "")
            for what, column in taken.items()
            if column is not None
        )
        warn(f"{source.name}: took {', '.join(listed)}")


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


def _choose_sheet(sheets: list[Sheet], source: Source) -> Layout:
    """The first with labelled measurements or, failing that, the first with any."""
    layouts, problems = {}, []
    for sheet in sheets:
        try:
            layouts[sheet.name] = find_layout(sheet.tables, source.columns)
        except ValueError as error:
            where = f"sheet {sheet.name!r}: " if sheet.name else ""
            problems.append((isinstance(error, NoTable), where + str(error)))
    if not layouts:
        raise ValueError(min(problems, key=lambda problem: problem[0])[1])
    name = min(layouts, key=lambda name: layouts[name].label is None)
    if name:
        warn(f"{source.name}: took the sheet {name!r}; --sheet picks another")
    return layouts[name]


def measurements_in(data: bytes, source: Source, nominal: Cavity) -> list[Measurement]:
    layout = _choose_sheet(sheets_in(data, source.name, source.sheet), source)
    if all(is_nothing(row.cell(layout.label)) for row in layout.rows):
        layout = layout._replace(label=None)
    found = []
    for row in _complete_rows(layout, source.name):
        try:
            found.append(_measurement(row, layout, source, nominal))
        except ValueError as error:
            raise ValueError(f"line {row.line}: {error}") from None
    if layout.label is None:
        if is_sweep(np.array([each.hertz for each in found])):
            raise ValueError(
                f"its {len(found):,} frequencies are evenly spaced, so this is a trace, not a list "
                f"of peaks; {TRACE_ADVICE}"
            )
    elif about.is_candidate_list(layout.headings):
        _refuse_unchosen(found, nominal)
    _report_columns(layout, source)
    return found


def read_measurements(source: Source, nominal: Cavity) -> list[Measurement]:
    with naming(source.name):
        return measurements_in(read_bytes(source.name), source, nominal)


def stated_uncertainties(found: list[Measurement], name: str) -> list[float] | None:
    """The file's own, if every row has a sound one."""
    sound = [each.uncertainty for each in found if each.uncertainty and 0 < each.uncertainty < 1]
    if len(sound) == len(found):
        return sound
    if any(each.uncertainty is not None for each in found):
        lacking = [each.line for each in found if each.uncertainty not in sound]
        warn(
            f"{name}: used none of its uncertainties, for want of a sound one on {_lines(lacking)}"
        )
    return None
