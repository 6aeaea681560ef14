"""Where the command line writes, in what format, and what it leaves when it fails."""

import contextlib
import csv
import inspect
import io
import json
import os
import struct
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import meshio
import numpy as np
import openpyxl
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkIOLegacy import vtkDataSetReader

import ellipcav as ec
from ellipcav._cli import main
from ellipcav._cli.writing import report

from .support import PAPER_OPTIONS, PROJECT, needs_posix

SPECTRUM = f"spectrum {PAPER_OPTIONS} --count 3"


def shell(line, folder):
    prefix = f'"{sys.executable}" -m ellipcav'
    return subprocess.run(
        f"{prefix} {line}", shell=True, cwd=folder, capture_output=True, text=True
    )


def test_tsv_and_workbooks_hold_the_numbers(command, cavity, tmp_path):
    spectrum = cavity.spectrum(count=3)
    for name in ("modes.tsv", "modes.xlsx"):
        assert command(SPECTRUM, "-o", tmp_path / name) == (0, "", "")
    text = csv.reader(io.StringIO((tmp_path / "modes.tsv").read_text()), delimiter="\t")
    for heading, *rows in (text, openpyxl.load_workbook(tmp_path / "modes.xlsx").active.values):
        assert list(heading) == ["mode", "frequency (Hz)", "Q"]
        assert [row[0] for row in rows] == spectrum.labels
        assert_allclose([float(row[1]) for row in rows], spectrum.frequency, rtol=1e-15)


def test_an_independent_reader_opens_the_vtk_file(command, cavity, tmp_path):
    path = tmp_path / "mode.vtk"
    assert command(f"fields oTE212 {PAPER_OPTIONS} --grid 31 25 29 -o {path}")[0] == 0
    mesh = meshio.read(path)
    assert mesh.cells_dict["hexahedron"].shape == (30 * 24 * 28, 8)
    assert_allclose(np.ptp(mesh.points, axis=0), [21e-3, 13e-3, 28e-3])
    electric, magnetic = cavity.fields("oTE212", *mesh.points.T.astype(float))
    assert_allclose(mesh.point_data["E"], electric.real, atol=1e-4, equal_nan=False)
    assert_allclose(mesh.point_data["H"], magnetic.imag, atol=1e-6, equal_nan=False)


def test_vtks_own_reader_loads_both_fields_by_default(command, cavity, tmp_path):
    path = tmp_path / "mode.vtk"
    assert command(f"fields eTM111 {PAPER_OPTIONS} --grid 5 6 7 -o {path}")[0] == 0
    reader = vtkDataSetReader()
    reader.SetFileName(str(path))
    reader.Update()
    grid = reader.GetOutput()
    electric, magnetic = cavity.fields("eTM111", *vtk_to_numpy(grid.GetPoints().GetData()).T)
    assert_array_equal(vtk_to_numpy(grid.GetPointData().GetArray("E")), electric.real)
    assert_array_equal(vtk_to_numpy(grid.GetPointData().GetArray("H")), magnetic.imag)


@needs_posix
@pytest.mark.parametrize(
    "target", ["/dev/stdout >>", "/dev/stderr 2>>", "/dev/fd/5 5>>", "link >>"]
)
def test_a_named_stream_is_appended_to(target, command, tmp_path):
    (tmp_path / "log").write_text("earlier\n")
    (tmp_path / "link").symlink_to("/dev/stdout")
    assert shell(f"{SPECTRUM} -o {target} log", tmp_path).returncode == 0
    assert (tmp_path / "log").read_text() == "earlier\n" + command(SPECTRUM)[1]


def test_a_read_only_file_and_the_input_are_not_overwritten(command, tmp_path):
    path, measured = tmp_path / "kept.csv", (PROJECT / "examples/measured.csv").read_text()
    path.write_text(measured)
    assert "would replace the input" in command(f"fit {path} {PAPER_OPTIONS} -o {path}")[2]
    path.chmod(0o444)
    assert command(SPECTRUM, "-o", path) == (
        2,
        "",
        f"ellipcav: error: {path}: the file is read-only\n",
    )
    assert [each.read_text() for each in tmp_path.iterdir()] == [measured]


@needs_posix
def test_a_private_file_stays_private_while_it_is_written(command, tmp_path, monkeypatch):
    path, seen = tmp_path / "private.csv", []
    path.write_text("old")
    path.chmod(0o640)

    def look(_report, _chunks, out):
        seen.extend(each.stat().st_mode & 0o777 for each in tmp_path.iterdir())
        out.write("new")

    monkeypatch.setitem(report._WRITERS, "csv", look)
    assert command(SPECTRUM, "-o", path)[0] == 0
    assert sorted(seen) == [0o600, 0o640]
    assert (path.read_text(), path.stat().st_mode & 0o777) == ("new", 0o640)


@needs_posix
@pytest.mark.parametrize(
    ("line", "message"),
    [
        (f"{SPECTRUM} -o loop", "loop: Too many levels"),
        (f"{SPECTRUM} >&-", "standard output is closed"),
        (f"{SPECTRUM} -o /dev/fd/9", "not open"),
        (f"fit - {PAPER_OPTIONS} <&-", "standard input is closed"),
    ],
)
def test_a_broken_stream_gives_one_line(line, message, tmp_path):
    (tmp_path / "loop").symlink_to("loop")
    done = shell(line, tmp_path)
    assert (done.returncode, done.stderr.count("\n")) == (2, 1)
    assert message in done.stderr


@needs_posix
def test_a_file_is_written_with_no_standard_streams(command, tmp_path):
    assert shell(f"{SPECTRUM} --wall Nb -o modes.txt <&- >&- 2>&-", tmp_path).returncode == 0
    assert (tmp_path / "modes.txt").read_text() == command(SPECTRUM + " --wall Nb")[1]


def test_main_runs_on_a_thread_and_into_a_stream_of_text(cavity):
    with contextlib.redirect_stdout(io.StringIO()) as out, ThreadPoolExecutor(1) as pool:
        assert pool.submit(main, SPECTRUM.split()).result() == 0
    assert out.getvalue() == f"{cavity.spectrum(count=3)}\n"


def test_an_interrupted_write_keeps_the_old_file(command, tmp_path, monkeypatch):
    def interrupted(_report, _chunks, out):
        out.write("half")
        raise KeyboardInterrupt

    path = tmp_path / "modes.csv"
    path.write_text("old")
    monkeypatch.setitem(report._WRITERS, "csv", interrupted)
    assert command(f"spectrum {PAPER_OPTIONS} -o {path}") == (130, "", "")
    assert [each.read_text() for each in tmp_path.iterdir()] == ["old"]


LONG_SWEEP = [
    sys.executable,
    "-m",
    "ellipcav",
    "sweep",
    "eTE111",
    "--a=1cm",
    "--b=1:9mm",
    "--length=3cm",
    "--points=1e7",
]


def test_a_closed_pipe_ends_quietly():
    with subprocess.Popen(LONG_SWEEP, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        assert process.stdout.readline().startswith(b"b (mm)")
        process.stdout.close()
        assert process.stderr.read() == b""


@needs_posix
def test_a_terminal_shows_progress_and_a_kill_leaves_no_file(tmp_path):
    import fcntl
    import pty
    import termios

    reader, terminal = pty.openpty()
    fcntl.ioctl(terminal, termios.TIOCSWINSZ, struct.pack("4H", 24, 80, 0, 0))
    with subprocess.Popen([*LONG_SWEEP, "-o", tmp_path / "long.csv"], stderr=terminal) as process:
        os.close(terminal)
        shown = os.read(reader, 200)
        process.terminate()
    os.close(reader)
    assert b"rows:" in shown
    assert not list(tmp_path.iterdir())


def test_results_are_shown_briefly_and_compare(cavity):
    modes = cavity.spectrum(count=40)
    peaks = modes.frequency[:8]

    def results():
        fit = ec.fit(dict(zip(modes.labels, peaks[:3], strict=False)), cavity)
        return fit, ec.identify([*peaks, 11.5e9], cavity)

    for one, same in zip(results(), results(), strict=True):
        assert (one == same, one != same, one == 3) == (True, False, False)
        assert "b = 6.5" in repr(one)
        assert "<td>eTE112</td>" in one._repr_html_()
    assert results()[0] != results()[0]._replace(residuals=np.ones(3))
    assert "&lt;b&gt;" in results()[0]._replace(labels=("<b>", "", ""))._repr_html_()
    assert modes._repr_html_().count("<tr>") == 21
    sweep = cavity.replace(b=np.linspace(4e-3, 8e-3, 500))
    for result in (sweep, sweep.losses("eTE111"), ec.solve("eTE", 1, 1, sweep.aspect), *results()):
        assert len(repr(result)) < 800
    assert len(str(inspect.signature(ec.Cavity))) < 300


def test_a_sweep_lists_and_draws_the_figures_of_merit(command, cavity, tmp_path):
    line = "sweep eTM010 --a 10.5mm --b 6.5:8mm --length 28mm --points 2 --format json"
    line += " --figures form-factor --beam 1mm 0 --beta 0.5 --sample 1mm 1mm 1mm --plot"
    status, out, _ = command(line, tmp_path / "figures.png")
    expected = [
        cavity.form_factor("eTM010"),
        cavity.r_over_q("eTM010", x=1e-3, beta=0.5),
        *cavity.filling_factors("eTM010", ec.Sample([1e-3] * 3)),
    ]
    assert status == 0
    assert list(json.loads(out)["rows"][0].values())[1:] == pytest.approx(expected, rel=1e-12)
