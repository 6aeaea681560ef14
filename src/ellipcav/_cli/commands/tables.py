"""The commands that tabulate modes: spectrum, sweep, roots and design."""

import re
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

import ellipcav as ec

from ..._input.arrays import Array
from ..._input.domain import FAMILIES, check_indices, is_odd
from ..._input.labels import as_mode, family_code
from ..._messages.notices import warn
from ..options import SHAPES, Span, aspect_of, cavity_of, given, known_axes, materials_of
from ..writing.report import Column, Report, report_of
from . import pictures

DEFAULT_COUNT = 10

MODE = Column("mode")
FREQUENCY = Column("frequency", "Hz", ".9f")
_QUALITY = Column("Q", "", ".2f")
FIGURES = {
    "frequency": [FREQUENCY],
    "q": [_QUALITY],
    "form-factor": [Column("form factor", "", ".6g")],
    "r-over-q": [Column("R/Q", "ohm", ".6g")],
    "filling-factors": [
        Column(f"{name} filling factor", "", ".6g") for name in ("electric", "magnetic")
    ],
}
# The options that only one figure takes, each of which asks for it.
_OPTIONS = {
    "direction": "form-factor",
    "beam": "r-over-q",
    "beta": "r-over-q",
    "sample": "filling-factors",
}


def band_of(values: dict[str, Any]) -> dict[str, Any]:
    default = {"count": DEFAULT_COUNT} if values["f_max"] is None else {}
    return default | given(values, ("f_min", "f_max", "count"))


def spectrum(values: dict[str, Any]) -> Report:
    """List a cavity's modes with their frequency and Q."""
    cavity = cavity_of(values)
    found = cavity.spectrum(**band_of(values))
    table = {MODE: found.labels, FREQUENCY: found.frequency, _QUALITY: found.quality_factor}
    return report_of(
        table,
        draw=partial(pictures.spectrum, cavity, found, values["f_min"]) if len(found) else None,
    )


def _sweep_figures(values: dict[str, Any]) -> list[str]:
    listed = re.sub("[_/]", "-", values["figures"].lower()).replace(",", " ").split()
    if not listed or not set(listed) <= FIGURES.keys():
        raise ValueError(f"--figures {values['figures']} must name some of {', '.join(FIGURES)}")
    if not values["sample"] and ("filling-factors" in listed or values["at"] or values["shape"]):
        raise ValueError("filling factors need a sample's size, as in --sample 1mm 1mm 0.1mm")
    return list(dict.fromkeys(listed + [_OPTIONS[name] for name in given(values, [*_OPTIONS])]))


def _figures(
    cavity: ec.Cavity, mode: ec.Mode, chosen: list[str], values: dict[str, Any]
) -> Iterator[Array]:
    for figure in chosen:
        if figure == "form-factor":
            yield cavity.form_factor(mode, **given(values, ["direction"]))
        elif figure == "r-over-q":
            x, y = values["beam"] or (0, 0)
            yield cavity.r_over_q(mode, x=x, y=y, **given(values, ["beta"]))
        elif figure == "filling-factors":
            sample = ec.Sample(values["sample"], values["at"], values["shape"] or "box")
            yield from cavity.filling_factors(mode, sample)
        else:
            find = cavity.quality_factor if figure == "q" else cavity.frequency
            yield find(mode, workers=values["workers"])


def sweep(values: dict[str, Any]) -> Report:
    """Tabulate frequency, Q or other figures while one dimension changes.

    Give that one, which may be any size or shape, as FIRST:LAST.
    """
    swept = [name for name, value in values.items() if isinstance(value, Span)]
    if len(swept) != 1:
        raise ValueError("give exactly one size or shape as a range, as in --b 3mm:10mm")
    name, points = swept[0], values["points"]
    first, last = values[name]
    # The ends hold any mistake, and it should come before any output.
    ends = cavity_of(values | {name: np.array([first, last])})
    is_round = bool(np.all(ends.a == ends.b))
    modes = list(dict.fromkeys(as_mode(mode, is_round) for mode in values["modes"]))
    if points < 2:
        raise ValueError(f"--points {points} must be at least 2")

    chosen = _sweep_figures(values)

    def results(grid: Array) -> list[Array]:
        cavity = cavity_of(values | {name: grid})
        return [grid, *(part for mode in modes for part in _figures(cavity, mode, chosen, values))]

    def rows(span: slice) -> list[Array]:
        index = np.arange(span.start, span.stop)
        return results(
            np.where(index == points - 1, last, first + (last - first) * index / (points - 1))
        )

    results(np.array([first, last]))
    shown = [column for figure in chosen for column in FIGURES[figure]]
    variable = Column(name, "" if name in SHAPES else "m")
    columns = [column._replace(name=f"{mode} {column.name}") for mode in modes for column in shown]
    return Report(
        [variable, *columns],
        points,
        rows,
        draw=lambda figure: pictures.sweep(
            variable, modes, shown, results(np.linspace(first, last, 400)), figure
        ),
    )


def roots(values: dict[str, Any]) -> Report:
    """List roots q of the radial Mathieu functions, with kc times the major semi-axis."""
    aspect = aspect_of(values)
    codes = [family_code(family, aspect == 1) for family in values["families"]]
    n_ends, p_ends = (np.atleast_1d(values[name]) for name in "np")
    n, p = (np.arange(ends.min(), ends.max() + 1) for ends in (n_ends, p_ends))
    pairs = [(code, order) for code in codes for order in n if order or not is_odd(code)]
    for code in codes:
        check_indices(code, np.maximum(n_ends, is_odd(code)) if pairs else n_ends, p_ends)
        ec.cutoff(FAMILIES[code], max(n[-1], is_odd(code)), p[-1], aspect)  # the limit on q
        if is_odd(code) and not n[0]:
            warn(f"skipped {FAMILIES[code]} with n = 0, since odd modes start at n = 1")
    families, orders = np.transpose(pairs)

    def rows(span: slice) -> list[Any]:
        pair, rank = np.divmod(np.arange(span.start, span.stop), p.size)
        q, x = np.empty((2, pair.size))
        for code in np.unique(families[pair]):
            these = families[pair] == code
            indices = FAMILIES[code], orders[pair[these]], p[rank[these]]
            solution = ec.solve(*indices, aspect)
            x[these], q[these] = solution.kc_a, solution.q
            if values["u0"] is not None:
                # tanh(u0) rounds to 1 long before q is 0.
                q[these] = ec.root(*indices, values["u0"])
        return [np.array(FAMILIES)[families[pair]], orders[pair], p[rank], q, x]

    columns = [
        *map(Column, ("family", "n", "p")),
        Column("q", "", ".15g"),
        Column("kc*a", "", ".15g"),
    ]
    return Report(columns, len(pairs) * p.size, rows)


def design(values: dict[str, Any]) -> Report:
    """Find the cavity that has one to three target frequencies.

    Give the dimensions that are fixed, and leave one free for each target.
    """
    a, b = known_axes(values)
    fixed = {"a": a, "b": b, "length": values["length"], "aspect": aspect_of(values)}
    cavity = ec.design(values["targets"], **fixed, **materials_of(values))
    modes = [as_mode(mode, is_round=True) for mode, _ in values["targets"]]
    table = {
        MODE: [mode.label for mode in modes],
        FREQUENCY: [cavity.frequency(mode) for mode in modes],
        _QUALITY: [cavity.quality_factor(mode) for mode in modes],
    }
    summary = {Column(name, "m"): getattr(cavity, name) for name in ("a", "b", "length")}
    summary[Column("aspect")] = cavity.aspect
    return report_of(table, summary=summary, draw=partial(pictures.design, cavity, modes))
