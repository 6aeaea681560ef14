"""A wall's impedance, from a table of frequency, resistance and reactance."""

import re
from collections.abc import Callable

import numpy as np

from ..._input.arrays import Array, Complexes
from ..._messages.text import format_frequency
from ..units import RESISTANCE
from . import headings as about
from .reader import read_table
from .source import Source, naming, read_contents
from .table import Table

# A frequency this near an end of the table is on it but for rounding.
_SLACK = 1e-12
_PARTS = {
    "reactance": re.compile(r"\b(x ?s?|im(ag(inary)?)?( ?zs?)?|reac?k?tan\w*|blindwiderstand)\b"),
    "resistance": re.compile(r"\b(r ?s?|re(al)?( ?zs?)?|resist[ae]n\w*|\w*widerstand)\b"),
}
_NO_PART = re.compile(
    r"\b(t|temp\w*|k|err(or)?|unc\w*|sigma|std|phase|abs|mag\w*|q|resistivity)\b|\|"
)


def _parts(table: Table, frequency: int) -> list[int]:
    """The resistance's column, and any of the reactance."""
    named: dict[str | None, list[int]] = {}
    for column in table.numeric:
        heading = table.headings[column]
        words = " ".join(about.words_of(heading)) + "|" * heading.count("|")
        if column != frequency and not _NO_PART.search(words.replace("k ohm", "")):
            part = next((name for name, pattern in _PARTS.items() if pattern.search(words)), None)
            named.setdefault(part, []).append(column)
    unnamed = named.get(None, [])
    if "resistance" in named:
        unnamed = [i for i in unnamed if re.search("ohm|ω", table.headings[i].lower())]
    found = named.get("resistance", []) + unnamed + named.get("reactance", [])
    is_unclear = any(len(named.get(part, ())) > 1 for part in _PARTS)
    if not 0 < len(found) < 3 or is_unclear or found == named.get("reactance"):
        raise ValueError(
            "it needs one column for the resistance, and perhaps one for the reactance; head them "
            "'Rs (ohm)' and 'Xs (ohm)', or name them with --impedance-columns"
        )
    if unnamed or len(table.numeric) > 1 + len(found):
        taken = zip(("frequency", "resistance", "reactance"), (frequency, *found), strict=False)
        listed = ", ".join(f"the {what} from {table.describe(column)}" for what, column in taken)
        table.source.tell(f"took {listed}", "columns")
    return found


def _ohms(table: Table, column: int) -> Array:
    unit = about.unit_in(table.headings[column], RESISTANCE)
    return table.numbers(column, float(RESISTANCE.units.get(unit, 1)), RESISTANCE.units)


def read_impedance(source: Source, names: str | None) -> Callable[[Array], Complexes]:
    """Linear between the rows, and refused beyond them."""
    with naming(source.name):
        table = read_table(read_contents(source), source, Table.count_known)
        if names:
            frequency, *parts = table.columns_named(names, "--impedance-columns")
        else:
            table.require_header()
            parts = _parts(table, frequency := table.frequency_column())
        hertz = table.hertz(frequency)
        ohms = sum(_ohms(table, i) * turn for i, turn in zip(parts, (1 + 0j, 1j), strict=False))
        if (missing := ~np.isfinite(hertz + ohms)).any():
            raise ValueError(f"line {table.rows[np.argmax(missing)].line} lacks a number")
        ascending, order = np.unique(hertz, return_index=True)
        if ascending.size < hertz.size:
            again = table.rows[np.setdiff1d(np.arange(hertz.size), order)[0]].line
            raise ValueError(f"a frequency comes twice, on line {again}")

    def impedance(frequency: Array) -> Complexes:
        low, high = ascending[[0, -1]]
        if (outside := (frequency < low * (1 - _SLACK)) | (frequency > high * (1 + _SLACK))).any():
            raise ValueError(
                f"{source.name} runs from {format_frequency(low)} to {format_frequency(high)}, but "
                f"the wall is needed at {format_frequency(frequency[outside][0])}"
            )
        return np.interp(frequency, ascending, np.asarray(ohms)[order])

    return impedance
