"""A run of measurements or of materials, one in each row."""

import re
from typing import NamedTuple

from ..._input.arrays import Array
from ..units import CONDUCTIVITY, RATIO, RATIOS, parse_conductivity
from . import headings as about
from .reader import read_table
from .source import Source, naming, read_contents
from .table import Table

_MATERIALS = {"eps_r": "(eps(ilon)?|ε|permittivity) ?r?", "mu_r": "(mu|μ|permeability) ?r?"}
_MATERIALS["conductivity"] = "(conductivity|sigma|σ)( [km]?s c?m| % iacs)?"
_F = "(f( ?(0|r|res))?|freq(uenz)?|(resonan(t|ce) |measured )?frequency|measured)"
_F += "( in)?( [kmgt]?hz)?"
_Q = "(unloaded )?(q( ?[0u]| factor)?|quality( factor)?)"
_RATIO = f"( ({'|'.join(RATIOS)}))?"
# Each pattern is for a heading's words, in lower case with a space between them.
_HEADINGS = {
    "shift": f"((relative )?(frequency )?shift|(d|δ|delta ?)f f ?0?){_RATIO}",
    "inverse_q_change": f"(inverse q change|(d|δ|delta|change in) 1 q|1 q change){_RATIO}",
    "empty_frequency": f"empty {_F}",
    "empty_q": f"empty {_Q}",
    "frequency": _F,
    "q": _Q,
    "loss tangent": f"(loss tangent|tan ?(d|δ|delta)){_RATIO}",
    **{f"sample_{name}": f"(re(al)? )?{words}" for name, words in _MATERIALS.items()},
    **{f"im {name}": f"im(ag)? {words}" for name, words in _MATERIALS.items()},
}


class Run(NamedTuple):
    values: dict[str, Array]
    """By the names of the options that they stand for, and "loss tangent" and "im eps_r"."""
    others: list[tuple[str, list[str | float]]]
    """The remaining columns, with their headings."""


def _matches(table: Table, ending: str) -> dict[str, int]:
    found: dict[str, int] = {}
    for column, heading in enumerate(table.headings):
        words = " ".join(about.words_of(re.sub(ending + "$", "", heading)))
        for name in (name for name, pattern in _HEADINGS.items() if re.fullmatch(pattern, words)):
            if found.setdefault(name, column) != column and not ending:
                raise ValueError(
                    f"{table.describe(found[name])} and {table.describe(column)} mean the same; "
                    "rename one"
                )
    return found


def _meanings(table: Table) -> dict[str, int]:
    table.require_header()
    # A heading with an unknown unit is matched too, so that it is refused and not copied.
    found = _matches(table, r"[(\[][^(\[]*[)\]]") | _matches(table, "")
    if found.keys() & {"shift", "frequency"}:
        # Beside a measurement, a material is an earlier result and no input.
        return {k: i for k, i in found.items() if not k.startswith(("sample", "im", "loss"))}
    if not found:
        raise ValueError(
            "it needs a header with 'frequency (GHz)' and 'Q', with 'relative shift' and "
            "'inverse Q change', or with 'eps_r', 'mu_r' or 'conductivity'"
        )
    return dict(sorted(found.items(), key=lambda pair: pair[1]))


def _column(table: Table, name: str, column: int, hertz: float, q: float) -> Array:
    heading = table.headings[column]
    if name.endswith("frequency"):
        return table.hertz(column, hertz)
    if name.endswith("conductivity"):
        # The prefix's letter case counts here.
        stated = re.search(r"(?i)[km]?s ?/ ?c?m|% ?iacs", heading + " " + table.cell_unit(column))
        if not stated:
            about.unit_in(heading, CONDUCTIVITY)
        size = parse_conductivity("1" + (stated[0].replace(" ", "") if stated else ""))
        return table.numbers(column, size, CONDUCTIVITY.units)
    unit = about.unit_in(re.sub(r"(?i)\(?1 ?/ ?q\)?|f ?/ ?f[0₀]?", "", heading), RATIO)
    return table.numbers(column, float(RATIOS.get(unit, 1)), RATIOS, q * name.endswith("q"))


def read_run(source: Source, hertz: float, q: float) -> Run:
    """`hertz` and `q` are the sizes to be expected."""
    with naming(source.name):
        contents = read_contents(source)
        table = read_table(contents, source, Table.count_known)
        found = _meanings(table)
        values = {key: _column(table, key, column, hertz, q) for key, column in found.items()}
        width = max(len(table.headings), *(len(row.cells) for row in table.rows), 0)
        others = table.copied([i for i in range(width) if i not in found.values()], contents)
    if others:
        source.tell(f"read {', '.join(map(table.describe, found.values()))}, and copied the rest")
    return Run(values, others)
