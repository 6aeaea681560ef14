"""Each command, its output forms, and how it fails."""

import csv
import io
import json
import subprocess
import sys

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import ellipcav as ec
from ellipcav._cli import main

from .support import PAPER_OPTIONS, PROJECT, run_python

COMMANDS = ("spectrum", "sweep", "roots", "fields", "waveguide", "design", "fit")
COMMANDS += ("peaks", "identify", "sample")


def result(command, line):
    status, out, err = command(line + " --format json")
    assert (status, err) == (0, "")
    return json.loads(out)


def column(found, heading):
    return [row[heading] for row in found["rows"]]


@pytest.mark.parametrize("name", COMMANDS)
def test_the_example_in_each_help_runs(name, command, capsysbinary, monkeypatch, tmp_path):
    with pytest.raises(SystemExit, match="0"):
        main([name, "--help"])
    example = capsysbinary.readouterr().out.decode().rpartition("example:\n  ellipcav ")[2]
    monkeypatch.chdir(PROJECT / "examples")
    picture = [] if name == "roots" else ["--plot", tmp_path / "picture.png"]
    status, out, err = command(example, *picture)
    assert (status, err) == (0, "")
    assert "\n----" in out
    assert [path.read_bytes()[:4] for path in picture[1:]] == [b"\x89PNG"] * bool(picture)


def test_the_table_is_the_apis(cavity):
    printed = run_python("-m", "ellipcav", "spectrum", *PAPER_OPTIONS.split(), "--f-max", "20GHz")
    assert printed == f"{cavity.spectrum(f_max=20e9)}\n"


def test_csv_and_json_keep_every_digit(command, cavity, tmp_path):
    spectrum, line = cavity.spectrum(count=400), f"spectrum {PAPER_OPTIONS} --count 400"
    assert command(line, "-o", tmp_path / "modes.CSV") == (0, "", "")
    rows = list(csv.DictReader(io.StringIO((tmp_path / "modes.CSV").read_text())))
    assert [row["mode"] for row in rows] == spectrum.labels
    assert_array_equal([float(row["frequency (Hz)"]) for row in rows], spectrum.frequency)
    assert_array_equal(column(result(command, line), "Q"), spectrum.quality_factor)
    assert column(result(command, line + " --wall inf"), "Q")[0] is None


@pytest.mark.parametrize(
    "section",
    [
        "--2a 21mm --2b 13mm",
        "--a 10.5 mm --b 6500 µm",
        "--a 10,5mm --aspect 0,6190476190476191",
        "--b 6.5mm --eccentricity 0.7853534524986019",
        "--2a=2.1cm --u0 0.7234594914681628",
    ],
)
def test_ways_to_give_the_section(command, section):
    found = result(command, f"spectrum {section} --length 28MM --f-max 14 ghz")
    assert column(found, "frequency (Hz)") == pytest.approx([10.032272179e9, 13.661051943e9], abs=1)


def test_sweep_over_several_chunks(command, cavity):
    found = result(
        command, "sweep TEe111 --a 10.5mm --b 3:12 mm --length 28mm --points 45001 --workers 2"
    )
    assert_allclose(column(found, "b (m)"), np.linspace(3e-3, 12e-3, 45001), rtol=1e-15)
    expected = cavity.replace(b=column(found, "b (m)")).quality_factor("eTE111")
    assert_allclose(column(found, "eTE111 Q"), expected, rtol=1e-12)


def test_roots_waveguide_design_and_fit_give_the_apis_values(command):
    roots = result(command, "roots eTE oTM --n 1:3 --p 2 --u0 25")
    assert_allclose(column(roots, "q")[3:], ec.root("oTM", [1, 2, 3], 2, 25.0), rtol=1e-14)
    guide = result(command, "waveguide --a 2cm --b 1cm --count 2 --frequency 6GHz --wall 1e7S/m")
    expected = [
        ec.Waveguide(0.02, 0.01, wall=1e7).attenuation(label, 6e9)
        for label in column(guide, "mode")
    ]
    assert column(guide, "attenuation (Np/m)") == expected
    design = result(command, "design eTE111=10032.272179085505 MHz --2a 21mm --2b 13mm")
    assert design["summary"]["length (m)"] == pytest.approx(28e-3, rel=1e-13, abs=0)
    fit = result(command, f"fit {PROJECT / 'examples/measured.csv'} {PAPER_OPTIONS}")
    assert fit["summary"]["a (m)"] == pytest.approx(11.272e-3, abs=5e-7)


def test_fields_at_a_point_with_a_negative_coordinate(command, cavity):
    row = result(command, f"fields oTM111 {PAPER_OPTIONS} --at -1mm -.2cm 3mm")["rows"][0]
    electric, magnetic = cavity.fields("oTM111", -1e-3, -2e-3, 3e-3)
    assert list(row.values())[3:] == [*electric.real, *magnetic.imag]


def test_roots_skips_the_odd_modes_of_order_zero(command):
    status, out, err = command("roots eTE oTE --n 0:1 --aspect 0.5 --format csv")
    assert [line[:5] for line in out.splitlines()[1:]] == ["eTE,0", "eTE,1", "oTE,1"]
    assert float(out.split(",")[-1]) == pytest.approx(ec.cutoff("oTE", 1, 1, 0.5), rel=1e-15, abs=0)
    assert (status, "skipped oTE with n = 0" in err) == (0, True)


@pytest.mark.parametrize(
    "line",
    [
        "sweep {}TE111 --a 1cm --b 1cm --length 2:3cm",
        "fields {}TE111 --a 1cm --aspect 1 --length 2cm",
        "design {}TE111=10GHz --a 1cm --aspect 1",
        "roots {}TE --n 1 --aspect 1",
    ],
)
def test_a_circle_needs_no_parity(command, line):
    assert result(command, line.format("")) == result(command, line.format("e"))


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("", "COMMAND"),
        ("spectrum --a 10.5 --b 6.5mm --length 28mm", "10.5 needs a unit"),
        (f"spectrum {PAPER_OPTIONS} --f-max 20", "20GHz or 20MHz"),
        (f"spectrum {PAPER_OPTIONS} --f-max 20mm", "unit of frequency"),
        (f"spectrum {PAPER_OPTIONS} --aspect 0.5", "exactly two"),
        (f"spectrum {PAPER_OPTIONS} --wall wood", "known metal"),
        (f"spectrum {PAPER_OPTIONS} --count 0", "count = 0"),
        (f"spectrum {PAPER_OPTIONS} -o missing/modes.csv", "missing/modes.csv: No such file"),
        (f"spectrum {PAPER_OPTIONS} -o .", "Is a directory"),
        (f"spectrum {PAPER_OPTIONS} -o modes.vtk", "only `ellipcav fields`"),
        (f"spectrum {PAPER_OPTIONS} --plot chart.txt", ".png"),
        (f"spectrum {PAPER_OPTIONS} --f-max 1GHz --plot chart.png -o modes.csv", "nothing to draw"),
        ("spectrum --a -1mm --b 1mm --length 1mm", "a = -0.001"),
        ("spectrum --a 10.5m --b 6.5m --length 28m --f-max 20GHz", "limit of 2,000,000"),
        ("spectrum --a 1mm --eccentricity 1 --length 1mm", "eccentricity = 1"),
        (f"sweep eTE111 {PAPER_OPTIONS}", "as a range"),
        ("sweep TE111 --a 1mm --b 1:2mm --length 1mm", "eTE111 or oTE111"),
        ("sweep eTE111 --a 1mm --b 1:0mm --length 1mm", "b = 0"),
        ("sweep eTE111 --a 1mm --b 1:2mm --length 1mm --points 1e12", "10,000,000"),
        ("roots oTE --n 0 --aspect 0.5", "n >= 1"),
        ("roots TE --n 1 --aspect 0.5", "eTE, oTE"),
        (f"spectrum {PAPER_OPTIONS} --f-max 12e9", "as in 12e9Hz (see"),
        ("spectrum --a 0.0105 --b 6.5mm --length 28mm", "as in 0.0105m or"),
        (f"spectrum {PAPER_OPTIONS} --wall 100%", "100%IACS"),
        (f"spectrum {PAPER_OPTIONS} --wall 58ms/m", "MS/m for mega"),
        (f"spectrum {PAPER_OPTIONS} -o modes.xls", "not .xls"),
        (f"spectrum {PAPER_OPTIONS} -o chart.png", "use --plot"),
        (f"spectrum {PAPER_OPTIONS} -o a.png --plot a.png --format csv", "would replace --plot"),
        (f"spectrum {PAPER_OPTIONS} -o folder/", "folder/: "),
        (f"spectrum {PAPER_OPTIONS} --format xlsx", "needs --output"),
        (f"design eTE111=9.5GHz {PAPER_OPTIONS}", "Free 1 more by leaving out"),
        ("design eTE111=9.5GHz --a 1cm", "Fix 1 more by giving"),
        (
            f"fields eTE111 {PAPER_OPTIONS} --at 20mm 0 5mm",
            "cavity: x = 20 mm, y = 0 mm lies beyond the side",
        ),
        (f"fields eTE111 {PAPER_OPTIONS} --at 0 0 -1mm", "cavity: z = -1 mm lies beyond the end"),
        ("roots eTM --n 0 --p 1:1000 --aspect 0.001", "q <= 1e+10"),
        (f"fields eTE111 {PAPER_OPTIONS} --at 0 0 1m", "outside the cavity"),
        (f"fields eTE111 {PAPER_OPTIONS} --grid 1000 1000 1000", "10,000,000"),
        (f"fields eTE111 {PAPER_OPTIONS} --sample 1m 1mm 1mm", "side wall"),
        ("design eTE111 --a 1mm --b 1mm", "eTE111=9.5GHz"),
        ("design eTE111=1GHz --a 1mm --b 1mm", "below the cut-off"),
        (f"fit nothing.csv {PAPER_OPTIONS}", "nothing.csv: No such file"),
    ],
)
def test_a_mistake_gives_one_line_and_leaves_no_file(command, line, message, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    status, out, err = command(line)
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert message in err
    assert not list(tmp_path.iterdir())


def test_a_missing_extra_names_its_install_command(tmp_path):
    script = "import sys; sys.modules['matplotlib'] = None; "
    script += "import runpy; runpy.run_module('ellipcav', run_name='__main__')"
    arguments = [
        sys.executable,
        "-c",
        script,
        "spectrum",
        *PAPER_OPTIONS.split(),
        "--plot",
        "chart.png",
    ]
    done = subprocess.run(arguments, capture_output=True, text=True, cwd=tmp_path)
    assert (done.returncode, done.stderr.count("\n")) == (2, 1)
    assert 'pip install ".[plot]"' in done.stderr
