"""The commands' options and help."""

import argparse
from collections.abc import Callable
from typing import Any, NoReturn

from .._input.materials import METALS
from .._inverse.least_squares import PARAMETERS
from .._perturbation.host import UNKNOWNS
from .._samples.sample import SHAPES
from .._traces.resonances import KINDS
from .._version import __version__
from . import options
from .commands import tables
from .commands.fields import fields
from .commands.fit import fit
from .commands.sample import sample
from .commands.traces import identify, peaks
from .commands.waveguide import waveguide
from .reading.traces import FORMS
from .writing.delivery import FORMATS
from .writing.report import Report

# Each one's type, placeholder and meaning.
_FILE_FLAGS: dict[str, tuple[Callable[[str], Any], str, str]] = {
    "unit": (str, "UNIT", "of the frequencies, where the file names none"),
    "sheet": (str, "NAME", "of a workbook, by its name or number"),
    "encoding": (options.encoding, "NAME", "such as utf-8 or cp1251"),
    "separator": (options.separator, "NAME", "comma, semicolon, tab, bar or space"),
    "decimal": (options.decimal, "MARK", "point or comma; the other one parts thousands"),
    "header": (options.header, "LINE", "its number, or none"),
    "comment": (options.comment, "MARK", "that starts a comment, or none (default: # %% ! //)"),
}


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise ValueError(f"{message} (see `{self.prog} --help`)")


def _add_shape(group: Any, number: Callable[[str], Any], required: bool = False) -> None:
    shape = group.add_mutually_exclusive_group(required=required)
    shape.add_argument("--aspect", type=number, help="minor over major axis")
    shape.add_argument("--eccentricity", type=number, metavar="E", help="sqrt(1 - aspect^2)")
    shape.add_argument("--u0", type=number, help="the wall's elliptic coordinate, atanh(aspect)")


def _add_tube(parser: _Parser, length: str | None = "required", spans: bool = False) -> None:
    size = options.or_span(options.length) if spans else options.length
    group = parser.add_argument_group(
        "size and shape", "Lengths need a unit: 10.5mm, 1.05cm, 0.413in."
    )
    for name, axis in (("a", "x"), ("b", "y")):
        either = group.add_mutually_exclusive_group()
        either.add_argument(f"--{name}", type=size, metavar="SIZE", help=f"semi-axis along {axis}")
        either.add_argument(f"--2{name}", type=size, metavar="SIZE", help=f"full axis along {axis}")
    _add_shape(group, options.or_span(options.number) if spans else options.number)
    if length:
        group.add_argument(
            "--length",
            type=size,
            required=length == "required",
            metavar="SIZE",
            help="distance between the end plates",
        )
    group = parser.add_argument_group("materials")
    either = group.add_mutually_exclusive_group()
    either.add_argument(
        "--wall",
        type=options.wall,
        help="a conductivity such as 58MS/m or 100%%IACS, or at room temperature: "
        f"{', '.join(METALS)} (default: copper)",
    )
    either.add_argument(
        "--surface-resistance",
        dest="wall",
        type=options.resistance,
        metavar="R",
        help="the wall's, such as 20uohm",
    )
    either.add_argument(
        "--impedance",
        metavar="FILE",
        help="a table of the wall's frequency, R and X. It has the flags "
        + ", ".join(f"--impedance-{name}" for name in ("columns", *_FILE_FLAGS)),
    )
    # With no other file in the command, the plain flags serve for this one.
    has_file = parser.get_default("run") in (fit, identify, sample)
    for name, (kind, _, _) in (_FILE_FLAGS | {"columns": (str, "", "")}).items():
        names = [f"--impedance-{name}", *[f"--{name}"] * (not has_file)]
        group.add_argument(*names, type=kind, help=argparse.SUPPRESS)
    rough: dict[str, Any] = {"type": options.length, "metavar": "SIZE"}
    group.add_argument("--roughness", **rough, help="the wall's, as an rms height")
    if length:
        group.add_argument(
            "--end-plates",
            type=options.wall,
            metavar="WALL",
            help="a metal, conductivity or surface resistance (default: like the wall)",
        )
        group.add_argument("--end-roughness", **rough, help="the plates'")
    for name, meaning in (
        ("eps-r", "relative permittivity"),
        ("mu-r", "relative permeability"),
        ("loss-tangent", "loss tangent"),
    ):
        group.add_argument(
            f"--{name}", type=options.number, metavar="X", help=f"the filling's {meaning}"
        )


def _add_band(parser: _Parser) -> None:
    for name, meaning in (("--f-min", "lowest"), ("--f-max", "highest")):
        parser.add_argument(name, type=options.frequency, metavar="F", help=f"{meaning} frequency")
    parser.add_argument(
        "--count",
        type=options.count,
        metavar="N",
        help=f"number of modes (default, without --f-max: {tables.DEFAULT_COUNT})",
    )


def _add_points(parser: _Parser) -> None:
    parser.add_argument("--points", type=options.count, default=21, metavar="N", help="default: 21")


def _add_fitting(parser: _Parser) -> None:
    parser.add_argument(
        "--circular", "--round", action="store_true", help="tie a = b, so that --a is enough"
    )
    parser.add_argument(
        "--wall-shift",
        action="store_true",
        help="allow for the wall's reactance, which lowers each frequency by about 1/2Q",
    )


def _add_file_options(group: Any) -> None:
    for name, (kind, metavar, meaning) in _FILE_FLAGS.items():
        group.add_argument(f"--{name}", type=kind, metavar=metavar, help=meaning)


def _add_command(
    subparsers: Any,
    run: Callable[[dict[str, Any]], Report],
    example: str,
    picture: str = "",
    formats: tuple[str, ...] = (),
) -> _Parser:
    summary = run.__doc__ or ""
    parser: _Parser = subparsers.add_parser(
        run.__name__,
        help=summary.partition("\n")[0],
        description=summary.replace("\n    ", "\n"),
        epilog=f"example:\n  ellipcav {run.__name__} {example}",
        allow_abbrev=False,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.set_defaults(run=run, plot=None, file=None, impedance=None)
    group = parser.add_argument_group("output")
    group.add_argument("-o", "--output", metavar="FILE", help="write here, not to standard output")
    group.add_argument(
        "--format",
        type=str.lower,
        choices=(*FORMATS, *formats),
        help="default: from the output file's ending, or table",
    )
    if picture:
        group.add_argument("--plot", metavar="FILE", help=f"draw {picture} as .png, .pdf or .svg")
    return parser


def _add_waveguide(parser: _Parser) -> None:
    parser.add_argument("modes", type=options.mode, nargs="*", metavar="MODE", help="such as eTE11")
    _add_tube(parser, length=None)
    _add_band(parser)
    parser.add_argument(
        "--frequency",
        type=options.or_span(options.frequency),
        metavar="F",
        help="working frequency, or FIRST:LAST",
    )
    _add_points(parser)
    parser.add_argument(
        "--single-mode-band", action="store_true", help="also say where eTE11 alone propagates"
    )
    parser.add_argument(
        "--breakdown",
        type=options.field,
        default=3e6,
        metavar="E",
        help="for the power limit (default: 3MV/m)",
    )
    parser.add_argument("--field", type=str.upper, choices=("E", "H"), help="to draw for one mode")


def _add_figures(parser: _Parser) -> None:
    group = parser.add_argument_group("figures", "An option for a figure adds it to the list.")
    group.add_argument(
        "--figures",
        default="frequency,q",
        metavar="NAMES",
        help=f"from {', '.join(tables.FIGURES)} (default: frequency,q)",
    )
    for name, kind, axes, meaning in (
        ("direction", options.number, "XYZ", "of the form factor's static field (default: 0 0 1)"),
        ("beam", options.length, "XY", "the beam's place, for R/Q (default: the axis)"),
        ("sample", options.length, "XYZ", "a sample's full widths, for its filling factors"),
        ("at", options.length, "XYZ", "its centre (default: the cavity's)"),
    ):
        group.add_argument(
            f"--{name}", type=kind, nargs=len(axes), metavar=tuple(axes), help=meaning
        )
    group.add_argument("--shape", choices=SHAPES, help="the sample's (default: box)")
    group.add_argument(
        "--beta", type=options.number, metavar="X", help="the beam's v/c (default: 1)"
    )


def _add_trace(parser: _Parser, what: str, count: Any = None) -> None:
    parser.add_argument("file", nargs=count, metavar="FILE", help=f"{what}; - for standard input")
    group = parser.add_argument_group("the trace")
    group.add_argument(
        "--kind",
        type=str.lower,
        choices=KINDS,
        help="default: reflection for S11 and its like, or else transmission",
    )
    group.add_argument(
        "--through",
        type=options.level,
        default=1.0,
        metavar="X",
        help="|S21| of the cables with no cavity, such as 0.8 or -2dB (default: 1)",
    )
    group.add_argument("--parameter", metavar="Sij", help="default: S21, or S11 for a reflection")
    group = parser.add_argument_group("a table", "Name a column by its heading or its number.")
    group.add_argument("--columns", metavar="F,A[,B]", help="the frequency's, then the trace's")
    group.add_argument(
        "--form",
        type=str.lower,
        choices=FORMS,
        help="A and B are real and imaginary, a magnitude and a phase, or decibels and a phase",
    )
    _add_file_options(group)


def _add_sample(parser: _Parser) -> None:
    parser.add_argument("mode", type=options.mode, metavar="MODE", help="such as eTE111")
    _add_tube(parser)
    triple: dict[str, Any] = {"type": options.length, "nargs": 3, "metavar": ("X", "Y", "Z")}
    group = parser.add_argument_group("the sample")
    either = group.add_mutually_exclusive_group(required=True)
    either.add_argument("--size", **triple, help="its full widths")
    either.add_argument(
        "--thickness", type=options.length, metavar="SIZE", help="of a sheet that fills the section"
    )
    group.add_argument("--shape", choices=SHAPES, help="default: box")
    group.add_argument("--at", **triple, help="its centre (default: the cavity's)")
    for name in UNKNOWNS:
        is_conductivity = name == "conductivity"
        group.add_argument(
            f"--sample-{name.replace('_', '-')}",
            type=options.conductivity if is_conductivity else options.complex_number,
            metavar="X",
            help="in S/m, or such as 58MS/m" if is_conductivity else "such as 9.4-0.05j",
        )
    group = parser.add_argument_group("a measurement", "Each Q is the unloaded one.")
    for name, kind, meaning in (
        ("shift", options.number, "the relative shift in frequency"),
        ("inverse-q-change", options.number, "the change in 1/Q"),
        ("empty-frequency", options.frequency, "without the sample"),
        ("empty-q", options.number, "without the sample"),
        ("frequency", options.frequency, "with the sample"),
        ("q", options.number, "with the sample"),
    ):
        group.add_argument(f"--{name}", type=kind, metavar="X", help=meaning)
    group.add_argument(
        "--solve-for",
        type=lambda name: name.lower().replace("-", "_"),
        choices=(*UNKNOWNS, "impedance"),
        help="default: eps_r",
    )
    group.add_argument(
        "--reference",
        metavar="ROW",
        help="for an impedance: a row's number, or as in temperature=4.2 (default: the first)",
    )
    group.add_argument("--file", help="a table of measurements or of materials, one in each row")
    _add_file_options(group)


def build_parser() -> _Parser:
    top = _Parser(
        prog="ellipcav",
        description="Exact modes of elliptical cavities and waveguides.",
        allow_abbrev=False,
    )
    top.add_argument("--version", action="version", version=f"ellipcav {__version__}")
    subparsers = top.add_subparsers(title="commands", metavar="COMMAND", required=True)
    cavity = "--a 10.5mm --b 6.5mm --length 28mm"

    parser = _add_command(subparsers, tables.spectrum, f"{cavity} --f-max 20GHz", "a mode chart")
    _add_tube(parser)
    _add_band(parser)

    example = "eTE111 oTE111 --a 10.5mm --aspect 0.3:1 --length 28mm --points 15"
    parser = _add_command(subparsers, tables.sweep, example, "each figure")
    parser.add_argument(
        "modes", type=options.mode, nargs="+", metavar="MODE", help="such as eTE111"
    )
    _add_tube(parser, spans=True)
    _add_points(parser)
    parser.add_argument(
        "--workers", type=int, default=1, metavar="N", help="threads; -1 for all cores"
    )
    _add_figures(parser)

    parser = _add_command(subparsers, tables.roots, "eTE --n 0:4 --p 1:4 --u0 0.7235")
    parser.add_argument("families", nargs="+", metavar="FAMILY", help="eTE, oTE, eTM or oTM")
    indices = options.or_span(options.count)
    parser.add_argument("--n", type=indices, required=True, help="order, or FIRST:LAST")
    parser.add_argument("--p", type=indices, default=1, help="rank, or FIRST:LAST (default: 1)")
    _add_shape(parser, options.number, required=True)

    example = f"eTE111 {cavity} --sample 1mm 2mm 1mm"
    parser = _add_command(subparsers, fields, example, "a cross-section", ("vtk",))
    parser.add_argument("mode", type=options.mode, metavar="MODE", help="such as eTE111")
    _add_tube(parser)
    place = parser.add_mutually_exclusive_group()
    for holder, name, kind, meaning in (
        (place, "--at", options.length, "one point (default: the centre)"),
        (place, "--grid", options.count, "points along each axis of a grid that fills the cavity"),
        (parser, "--sample", options.length, "the size of a sample at that point, to report on"),
    ):
        holder.add_argument(name, type=kind, nargs=3, metavar=("X", "Y", "Z"), help=meaning)
    parser.add_argument(
        "--shape", choices=SHAPES, default="box", help="the sample's (default: box)"
    )
    parser.add_argument(
        "--field",
        type=str.upper,
        choices=("E", "H", "K"),
        help="to draw; K is the wall's current (default: E and H)",
    )

    example = "--a 10.5mm --b 6.5mm --count 5 --frequency 12GHz"
    _add_waveguide(_add_command(subparsers, waveguide, example, "the attenuation, or a --field,"))

    example = "eTE111=9.5GHz eTM010=14GHz --length 28mm"
    parser = _add_command(subparsers, tables.design, example, "a mode chart")
    parser.add_argument("targets", type=options.target, nargs="+", metavar="MODE=FREQUENCY")
    _add_tube(parser, length="optional")

    parser = _add_command(subparsers, fit, f"measured.csv {cavity}", "the residuals")
    parser.add_argument(
        "file", metavar="FILE", help="columns mode and frequency; - for standard input"
    )
    _add_tube(parser)
    parser.add_argument(
        "--vary",
        default="a,b,length",
        metavar="NAMES",
        help=f"what to fit, from {','.join(PARAMETERS)} (default: a,b,length)",
    )
    _add_fitting(parser)
    parser.add_argument(
        "--uncertainty",
        type=options.uncertainty,
        metavar="X",
        help="standard deviation of each frequency, such as 0.01%% or 2MHz "
        "(default: from the file, or else from the residuals)",
    )
    parser.add_argument(
        "--tolerance",
        type=options.number,
        default=0.02,
        metavar="X",
        help="how far a mode may lie from an unlabelled peak (default: 2%%)",
    )
    group = parser.add_argument_group("the file", "Name a column by its heading or its number.")
    _add_file_options(group)
    for name, more in (("mode", ", or none"), ("frequency", ""), ("uncertainty", ", or none")):
        group.add_argument(f"--{name}-column", metavar="NAME", help=f"holds each {name}{more}")

    parser = _add_command(subparsers, peaks, "empty.csv", "the trace with its fits")
    _add_trace(parser, "a trace, or a table of several sweeps", "+")

    parser = _add_command(subparsers, identify, f"empty.csv {cavity}", "the labelled trace")
    _add_trace(parser, "a trace or a list of peaks")
    _add_tube(parser)
    _add_fitting(parser)
    parser.add_argument(
        "--tolerance",
        type=options.number,
        default=0.03,
        metavar="X",
        help="how far each size may lie from the nominal one (default: 3%%)",
    )

    example = f"eTE111 {cavity} --size 1mm 1mm 1mm --shape ellipsoid --sample-eps-r 9.4-0.05j"
    _add_sample(_add_command(subparsers, sample, example, "the sample, or a file's results,"))
    return top
