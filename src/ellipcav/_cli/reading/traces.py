"""An analyser's sweeps, from a table, a Touchstone file or a CITIfile."""

import re
import unicodedata
from decimal import Decimal
from typing import Any, NamedTuple

import numpy as np

from ..._input.arrays import Array, Complexes
from ..._traces.resonances import LEAST_POINTS
from ..units import ANGLE, fold
from . import headings as about
from .header import lines_of
from .networks import citi_cells, is_citi, is_touchstone, read_touchstone
from .reader import read_table, table_of_cells
from .source import Contents, Source
from .table import Table

FORMS = {
    "ri": ("the real part", "the imaginary part"),
    "ma": ("the magnitude", "the phase"),
    "db": ("decibels", "the phase"),
}
# S21, S_21, S(2,1), S[2][1], S(Port2,Port1), and S(2:1,1:1) with a mode's number.
_PORT = r"(?:port)?([1-9])(?::[1-9])?"
_PARAMETER = re.compile(
    rf"(?i)(?:(?<![a-z0-9])|(?<=^re|^im|^db)|(?<=^mag|^ang))s[_ ]?[(\[{{]?{_PORT}"
    rf"(?:[,_ ] ?|\]\[|\)\()?{_PORT}(?![0-9])[)\]}}]?"
)
_WORDS = {
    "phase": r"ph|phase|ang(le)?|arg|winkel|" + "|".join(map(re.escape, ANGLE.units)),
    "db": r"dbm?|log(mag)?",
    "real": r"re(al(teil)?)?|i|inphase",
    "imaginary": r"im(ag(inary|inärteil)?)?|q|quadrature",
    "ma": r"mag(nitude)?|mg|abs|lin(ear|mag)?|amp(litude)?|betrag",
}
# A passive network's real and imaginary parts are within this, and decibels or degrees seldom are.
_MOST_LINEAR = 1.5


class Trace(NamedTuple):
    frequency: Array
    s: Complexes
    is_reflection: bool
    keys: dict[str, Any]
    """What tells it from the file's other sweeps, by heading."""


class TraceOptions(NamedTuple):
    kind: str | None
    parameter: str | None
    columns: str | None
    form: str | None


def _ports_in(text: str) -> tuple[int, int] | None:
    match = _PARAMETER.search(unicodedata.normalize("NFKC", text))
    return (int(match[1]), int(match[2])) if match else None


def _choose_ports(
    present: list[tuple[int, int]], given: TraceOptions, source: Source
) -> tuple[int, int]:
    if given.parameter:
        ports = _ports_in(given.parameter)
        if ports is None or ports not in present:
            names = ", ".join(f"S{out}{into}" for out, into in present[:16])
            raise ValueError(f"--parameter {given.parameter} must be one of those here: {names}")
        return ports
    usual = (1, 1) if given.kind == "reflection" else (2, 1)
    ports = usual if usual in present else present[0]
    if len(present) > 1:
        source.tell(f"took S{ports[0]}{ports[1]}", "parameter")
    return ports


def _meaning(table: Table, column: int) -> str | None:
    heading = f"{_PARAMETER.sub(' ', table.headings[column])} {table.cell_unit(column)}"
    words = about.words_of(heading.replace("°", " deg ").lower().replace("in-phase", "inphase"))
    named = (name for name, each in _WORDS.items() if any(re.fullmatch(each, w) for w in words))
    return next(named, "ma" if heading.count("|") == 2 else None)


def _guessed_parts(table: Table, frequency: int, keys: list[int], given: TraceOptions) -> list[int]:
    rest = [column for column in table.numeric if column not in (frequency, *keys)]
    present = list(dict.fromkeys(filter(None, (_ports_in(table.headings[i]) for i in rest))))
    if present:
        ports = _choose_ports(present, given, table.source)
        # An unnamed column may be the phase that goes with the named one before it.
        own = [i for i in rest if _ports_in(table.headings[i]) == ports]
        follows = [
            i + 1 for i in own[-1:] if i + 1 in rest and not _ports_in(table.headings[i + 1])
        ]
        rest = own + follows * (len(own) == 1)
    rest.sort(key=lambda column: column < frequency)
    by_meaning = {_meaning(table, column): column for column in reversed(rest)}
    for parts in ("real", "imaginary"), ("db", "phase"), ("ma", "phase"), ("db",), ("ma",):
        if set(parts) <= set(by_meaning):
            return [by_meaning[part] for part in parts]
    # Cells with digits that are no numbers must be refused by their line, and not passed over.
    odd = [i for i in range(frequency + 1, len(table.headings)) if i not in (*table.numeric, *keys)]
    rest += [i for i in odd if all(re.fullmatch(r"[-+(0-9.,eE)]+", c) for c in table.sample(i)[:5])]
    rest = [column for column in rest if column > frequency] or rest
    if not rest:
        raise ValueError("it has one column of numbers, but a trace needs frequencies and values")
    return sorted(rest[:2], key=lambda column: column == by_meaning.get("phase"))


def _form(table: Table, columns: list[int], parts: list[Array]) -> str:
    meanings = [_meaning(table, column) for column in columns]
    if meanings == ["real", "imaginary"]:
        return "ri"
    if meanings == [None]:
        is_stated = re.search(r"(?i)(unit|format)\W*(deg|rad|phase)", table.preamble)
        has_both_signs = min(np.nanmax(sign * parts[0], initial=0) for sign in (1, -1)) > 1
        meanings = ["phase" if is_stated or has_both_signs else None]
    if meanings[0] in ("real", "imaginary", "phase"):
        raise ValueError(
            f"{table.describe(columns[0])} seems to hold only the {meanings[0]} part of a trace; "
            "--columns and --form say otherwise"
        )
    is_small = all(np.nanmax(np.abs(part), initial=0) <= _MOST_LINEAR for part in parts)
    is_negative = np.mean(parts[0] < 0)
    if meanings == [None, None] and (is_small or 0.05 < is_negative < 0.95):
        return "ri"
    return "db" if meanings[0] == "db" or is_negative > 0.5 else "ma"


def _values(table: Table, first: int, columns: list[int], given: TraceOptions) -> Complexes:
    parts = [table.numbers(i, units={fold(table.cell_unit(i)): Decimal(1)}) for i in columns]
    form = given.form or _form(table, columns, parts)
    meanings = list(FORMS[form])
    if form == "ri":
        if len(parts) < 2:
            raise ValueError("--form ri needs two columns beside the frequencies")
        s = parts[0] + 1j * parts[1]
    else:
        s = (10 ** np.minimum(parts[0] / 20, 200) if form == "db" else parts[0]) + 0j
        if len(parts) == 2:
            heading = re.sub(
                r"\([^()]*S[^()]*\)", "", _PARAMETER.sub("S", table.headings[columns[1]])
            )
            unit = fold(table.cell_unit(columns[1])) or (
                "°" if "°" in heading else about.unit_in(heading, ANGLE)
            )
            is_wide = np.nanmax(np.abs(parts[1]), initial=0) > 2 * np.pi
            degrees = float(ANGLE.units.get(unit) or ANGLE.units["deg" if is_wide else "rad"])
            s *= np.exp(1j * np.radians(degrees * parts[1]))
            meanings[1] += " in degrees" if degrees == 1 else " in radians"
    is_plain = form == "ri" and len(table.numeric) == 3 and all(_meaning(table, i) for i in columns)
    if not (is_plain or (given.form and given.columns and len(parts) < 2 + (form == "ri"))):
        taken = zip(["the frequency", *meanings], (first, *columns), strict=False)
        listed = ", ".join(f"{what} from {table.describe(column)}" for what, column in taken)
        table.source.tell(f"took {listed}; --columns and --form change that")
    return s


def _key_columns(table: Table, frequency: Array, taken: list[int]) -> list[int]:
    """Those that tell sweeps apart: they have few values, and change only where the sweep jumps."""
    steps = np.diff(frequency)
    turns = np.diff(np.sign(steps), prepend=np.sign(steps[:1])) != 0
    is_jump = turns | (steps == 0) | (np.abs(steps) > 3 * np.median(np.abs(steps)))
    keys = []
    for column in range(len(table.headings) * bool(is_jump.any())):
        if column not in taken and not re.search("(?i)segment", table.headings[column]):
            is_plain = column in table.numeric and not table.cell_unit(column)
            values = table.numbers(column) if is_plain else np.array(table.cells(column))
            changes = values[1:] != values[:-1]
            is_key = changes.any() and not (changes & ~is_jump).any()
            if is_key and np.unique(values).size * LEAST_POINTS <= values.size:
                keys.append(column)
    return keys


def _restarts(frequency: Array, rows: np.ndarray) -> list[np.ndarray]:
    """The rows, cut wherever the frequency goes back by half its span."""
    steps = np.diff(own := frequency[rows])
    back = -steps * np.sign(np.nanmedian(steps)) > (np.nanmax(own) - np.nanmin(own)) / 2
    pieces = np.split(rows, np.flatnonzero(back) + 1)
    return pieces if min(map(len, pieces)) >= LEAST_POINTS else [rows]


def table_traces(table: Table, contents: Contents, given: TraceOptions) -> list[Trace]:
    named = table.columns_named(given.columns, "--columns") if given.columns else []
    if table.layout.fault:
        table.source.tell(f"read it without its header, since {table.layout.fault}", "header")
    first = named[0] if named else table.frequency_column()
    frequency = table.hertz(first)
    if np.isfinite(frequency).sum() < LEAST_POINTS:
        raise ValueError(f"it has too few frequencies for a trace, which needs {LEAST_POINTS}")
    keys = _key_columns(table, frequency, [first, *named])
    columns = named[1:] or _guessed_parts(table, first, keys, given)
    with np.errstate(all="ignore"):
        s = _values(table, first, columns, given)
    if (is_missing := np.isnan(frequency + s)).any():
        lines = [table.rows[index].line for index in np.flatnonzero(is_missing)]
        table.source.tell(f"skipped {lines_of(lines)}, with an empty cell")
    ports = _ports_in(table.headings[columns[0]]) or _ports_in(given.parameter or "")

    groups = {(): np.flatnonzero(~is_missing)}
    copied = table.copied(keys, contents)
    if copied:
        listed: dict[Any, list[int]] = {}
        for row in groups[()].tolist():
            listed.setdefault(tuple(cells[row] for _, cells in copied), []).append(row)
        groups = {key: np.array(rows) for key, rows in listed.items()}
    traces = []
    for key, rows in groups.items():
        pieces = _restarts(frequency, rows) if rows.size > 1 else [rows]
        for number, piece in enumerate(pieces, 1):
            told: dict[str, Any] = dict(zip((heading for heading, _ in copied), key, strict=True))
            told |= {"sweep": number} if len(pieces) > 1 else {}
            if np.unique(frequency[piece]).size < 0.75 * piece.size:
                raise ValueError(
                    f"the frequencies in {table.describe(first)} repeat, so they have too few "
                    "digits, or are several sweeps that no column tells apart"
                )
            traces.append(
                Trace(frequency[piece], s[piece], bool(ports and ports[0] == ports[1]), told)
            )
    return traces


def read_traces(contents: Contents, source: Source, given: TraceOptions) -> list[Trace]:
    if is_touchstone(contents, source.name):
        frequency, s = read_touchstone(contents, source)
        ports = range(1, s.shape[1] + 1)
        # An analyser writes zeros for the parameters that it did not measure.
        present = [
            (out, into) for into in ports for out in ports if np.ptp(s[:, out - 1, into - 1])
        ]
        out, into = _choose_ports(present or [(1, 1)], given, source)
        return [Trace(frequency, s[:, out - 1, into - 1], out == into, {})]
    table = table_of_cells(citi_cells(contents, source), source, ()) if is_citi(contents) else None
    return table_traces(table or read_table(contents, source, Table.count_numbers), contents, given)
