"""Run a command, and send its report and its picture where the options say."""

import argparse
from contextlib import ExitStack
from importlib import import_module
from pathlib import Path
from typing import BinaryIO

from ..._physics.walls import Wall
from ..reading.impedance import read_impedance
from ..reading.source import source_of
from .files import is_same_file, standard_output, writing
from .report import Report, write_report

FORMATS = ("table", "csv", "tsv", "json", "xlsx")
_PICTURES = (".png", ".pdf", ".svg", ".eps", ".jpg", ".jpeg")
# Endings that promise a format which is not written. Any other unknown one gets the table.
_FOREIGN = (
    *_PICTURES,
    *".xls .xlsm .xlsb .ods .doc .docx .html .xml .yaml .yml .toml .jsonl .zip .gz".split(),  # noqa: SIM905
    *".npy .npz .mat .h5 .hdf5 .nc .pkl .parquet .vtu .vts .vti .s1p .s2p".split(),  # noqa: SIM905
)


def _format_of(options: argparse.Namespace) -> str:
    ending = Path(options.output or "").suffix.lower()
    if not options.format and ending in _FOREIGN:
        advice = "use --plot for a picture" if ending in _PICTURES else "choose one with --format"
        raise ValueError(
            f"--output {options.output}: the formats are {', '.join(FORMATS)}, not {ending}; "
            f"{advice}"
        )
    form: str = options.format or (ending[1:] if ending[1:] in (*FORMATS, "vtk") else "table")
    if form == "vtk" and (options.run.__name__ != "fields" or not options.output):
        raise ValueError("only `ellipcav fields` writes VTK, and it needs --output FILE.vtk")
    if form == "xlsx" and options.output in (None, "-"):
        raise ValueError("--format xlsx needs --output FILE.xlsx")
    return form


def _check_files(options: argparse.Namespace) -> None:
    if options.plot is not None:
        import_module("ellipcav.plot")
        if Path(options.plot).suffix.lower() not in _PICTURES:
            raise ValueError(f"--plot {options.plot} must end in one of {', '.join(_PICTURES)}")
    if options.output == "":
        raise ValueError("--output needs the name of a file, or - for standard output")
    inputs = options.file if isinstance(options.file, list) else [options.file]
    taken = {"/dev/stdin" if name == "-" else name: "the input" for name in inputs if name}
    taken |= {
        "/dev/stdin" if name == "-" else name: "--impedance" for name in [options.impedance] if name
    }
    for role, name in ("--plot", options.plot), ("--output", options.output):
        for other, other_role in taken.items() if name not in (None, "-") else ():
            if is_same_file(name, other):
                raise ValueError(f"{role} {name} would replace {other_role}; choose another name")
        taken |= {name: role} if name else {}


def _save_picture(report: Report, name: str, stream: BinaryIO) -> None:
    if report.draw is None:
        raise ValueError("--plot has nothing to draw for this result")
    from matplotlib.figure import Figure

    figure = Figure(layout="constrained")
    report.draw(figure)
    figure.savefig(stream, format=Path(name).suffix[1:].lower(), dpi=150, bbox_inches="tight")


def deliver(options: argparse.Namespace) -> None:
    """Files appear only once all are ready."""
    form = _format_of(options)
    _check_files(options)
    values = vars(options) | {"format": form}
    if options.impedance is not None:
        source = source_of(options.impedance, values, "impedance_")
        values["wall"] = Wall(impedance=read_impedance(source, options.impedance_columns))
    with ExitStack() as files:
        to_file = options.output not in (None, "-")
        stream = files.enter_context(writing(options.output) if to_file else standard_output())
        picture = options.plot and files.enter_context(writing(options.plot))
        report = options.run(values)
        if picture:
            _save_picture(report, options.plot, picture)
        write_report(report, form, stream)
