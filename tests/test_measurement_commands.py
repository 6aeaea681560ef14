"""`peaks`, `identify` and `sample`, with the files that they read, and their pictures."""

import json
import pickle
import re

import numpy as np
import openpyxl
import pytest
from matplotlib.figure import Figure
from matplotlib.quiver import Quiver

import ellipcav as ec

from .support import PAPER_OPTIONS, PROJECT

F = np.linspace(9.99e9, 10.01e9, 201)
S = (0.2 / (1 + 2j * 5000 * (F / 1e10 - 1)) + 0.01j) * np.exp(-2j * np.pi * F * 3.13e-9)
DB, DEGREES = 20 * np.log10(abs(S)), np.angle(S, deg=True)
SPHERE = f"sample eTE111 {PAPER_OPTIONS} --size 1mm 1mm 1mm --shape ellipsoid"


def table(head, mark, *columns):
    return head + "".join(
        mark.join(f"{v:.12g}" for v in row) + "\n" for row in np.transpose(columns)
    )


def rows(command, line, *more):
    status, out, err = command(line + " --format json", *more)
    assert status == 0, err
    return json.loads(out)["rows"], err


PLAIN = table("f (Hz),Re S21,Im S21\n", ",", F, S.real, S.imag)
TOUCHSTONE = table("! note\n# GHz S DB R 50\n", " ", F / 1e9, *[0 * F - 1, 0 * F, DB, DEGREES] * 2)
TRACES = {
    "plain.csv": (PLAIN, ""),
    "two.s2p": (TOUCHSTONE, "took S21"),
    "renamed.txt": (TOUCHSTONE, "took S21"),
    "bare.txt": (table("", "  ", F / 1e9, S.real, S.imag), "in GHz"),
    "bare_db.txt": (table("", "\t", F / 1e6, DB, DEGREES), "decibels from column 2"),
    "german.csv": (
        table("f [MHz];dB;Phase\n", ";", F / 1e6, DB, DEGREES).replace(".", ","),
        "degrees",
    ),
    "radians.txt": (table("% GHz  abs  arg (rad)\n", " ", F / 1e9, abs(S), np.angle(S)), "radians"),
    "magnitude.csv": (table("Freq(Hz),S21(dB)\n", ",", F, DB), "decibels"),
    "hertz.csv": (re.sub(r"(?m)^(\d+),", r"\1 Hz,", PLAIN), ""),
    "units.csv": (table("", "Hz,", F, DB).replace("\n", "dB\n"), "decibels"),
    "swapped.csv": (table("n,imag,real,Hz\n", ",", np.arange(201), S.imag, S.real, F), "column 4"),
    "analyser.csv": (
        table(
            "Points,201\nBEGIN CH1_DATA\nFreq(Hz),S11(DB),S11(DEG),S21(DB),S21(DEG)\n",
            ",",
            *(F, 0 * F, 0 * F, DB, DEGREES),
        )
        + "END\n",
        "took S21",
    ),
}


@pytest.mark.parametrize("name", TRACES)
def test_each_kind_of_trace_reads_the_same(command, tmp_path, name):
    text, notice = TRACES[name]
    (tmp_path / name).write_text(text)
    [found], err = rows(command, "peaks", tmp_path / name)
    assert found["frequency (Hz)"] == pytest.approx(1e10, rel=1e-9)
    assert found["loaded Q"] == pytest.approx(5000, rel=1e-4)
    assert notice in err if notice else not err


def test_a_trace_in_a_workbook(command, tmp_path):
    book = openpyxl.Workbook()
    for row in [["f (Hz)", "re", "im"], *np.transpose([F, S.real, S.imag]).tolist()]:
        book.active.append(row)
    book.save(tmp_path / "trace.xlsx")
    [found], _ = rows(command, "peaks", tmp_path / "trace.xlsx")
    assert found["unloaded Q"] == pytest.approx(6250, rel=1e-4)


def test_dips_that_are_read_as_a_transmission_get_a_notice(command, tmp_path):
    dip = 0.7 - 0.4 / (1 + 2j * 5000 * (F / 1e10 - 1))
    (tmp_path / "dip.csv").write_text(table("Hz,re,im\n", ",", F, dip.real, dip.imag))
    assert "--kind" in rows(command, "peaks", tmp_path / "dip.csv")[1]


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("empty.csv", "", "no table of numbers"),
        ("cut.csv", PLAIN[:-30], "line 202"),
        ("word.csv", PLAIN.replace("\n9990100000,", "\noops,"), "line 3: 'oops'"),
        ("rounded.csv", table("", ",", (F / 1e6).round(), S.real, S.imag), "too few digits"),
        ("one.csv", table("", ",", F), "one column"),
        ("ledger.csv", re.sub(r",-?([\d.e-]+)", r",(\1)", PLAIN), "needs a minus sign"),
        ("behind.csv", re.sub(r",-?([\d.e-]+)", r",\1-", PLAIN), "minus sign in front"),
        ("cut.s2p", TOUCHSTONE[:-30], "cut short"),
        ("none.s2p", "# GHz S RI R 50\n", "Touchstone"),
        ("pickle.s2p", pickle.dumps(print), "not a text file"),
    ],
    ids=lambda value: str(value)[:12],
)
def test_a_bad_trace_names_its_fault(command, tmp_path, name, content, cause):
    (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
    status, out, err = command("peaks", tmp_path / name)
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert cause in err


@pytest.mark.parametrize("ending", ["txt", "csv", "json", "xlsx"])
def test_peaks_feed_identify_which_feeds_fit(command, tmp_path, ending):
    peaks, labelled = tmp_path / f"peaks.{ending}", tmp_path / f"labelled.{ending}"
    assert command("peaks", PROJECT / "examples" / "empty.csv", "-o", peaks)[0] == 0
    assert command(f"identify {PAPER_OPTIONS}", peaks, "-o", labelled)[0] == 0
    summary = json.loads(command(f"fit {PAPER_OPTIONS} --format json", labelled)[1])["summary"]
    sizes = [summary[f"{name} (m)"] for name in ("a", "b", "length")]
    assert sizes == pytest.approx([10.58e-3, 6.44e-3, 28.3e-3], rel=1e-6)


def test_sample_goes_both_ways(command, cavity):
    [there], _ = rows(command, SPHERE + " --sample-eps-r 9.4-j0.05")
    shift, loss = there["relative shift"], there["inverse Q change"]
    sphere = ec.Sample((1e-3,) * 3, shape="ellipsoid")
    assert (shift, loss) == cavity.perturbation("eTE111", sphere, 9.4 - 0.05j)
    loaded = f"--frequency {10 * (1 + shift)}GHz --q {1 / (1e-4 + loss)}"
    for given in (
        f"--shift {shift} --inverse-q-change {loss}",
        f"--empty-frequency 10GHz --empty-q 1e4 {loaded}",
    ):
        [back], _ = rows(command, f"{SPHERE} {given}")
        assert [back["Re eps_r"], back["Im eps_r"]] == pytest.approx([9.4, -0.05], rel=1e-6)


@pytest.mark.parametrize("ending", ["txt", "csv"])
def test_a_file_of_samples_goes_both_ways(command, tmp_path, ending):
    given, shifts = tmp_path / "materials.csv", tmp_path / f"shifts.{ending}"
    given.write_text("T (K);run;eps_r;loss tangent\n4,2;a;9,4;0,01\n77;b;5;0,02\n")
    assert command(SPHERE, "--file", given, "-o", shifts, "--plot", tmp_path / "run.png")[0] == 0
    back, _ = rows(command, SPHERE, "--file", shifts)
    assert [(row["T (K)"], row["run"]) for row in back] == [(4.2, "a"), (77, "b")]
    assert [row["loss tangent"] for row in back] == pytest.approx([0.01, 0.02], rel=1e-4)


@pytest.mark.parametrize(
    ("option", "row"), [("", 0), ("--reference 2", 1), ("--reference T=4.2", 1)]
)
def test_a_temperature_run_gives_the_surface_impedance(command, cavity, tmp_path, option, row):
    """A sphere in H loses 3π a² Rs H0², and its reactance shifts the mode in proportion."""
    hertz, ohms = cavity.frequency("eTE112"), np.array([0.05 + 0.05j, 1e-3 + 0.01j, 4e-3 + 0.02j])
    field = np.linalg.norm(cavity.fields("eTE112", 0.0, 0.0, 14e-3)[1])
    geometry = 3 * np.pi * 1e-8 * field**2 / (2 * np.pi * hertz)
    columns = (
        [20, 4.2, 8],
        hertz * (1 - geometry * ohms.imag / 2),
        1 / (1e-7 + geometry * ohms.real),
    )
    text = "".join(",".join(map(str, each)) + "\n" for each in zip(*columns, strict=True))
    (tmp_path / "run.csv").write_text("T (K),frequency (Hz),Q\n" + text)
    line = SPHERE.replace("111", "112").replace(" 1mm", " 0.2mm") + " --wall perfect --empty-q 1e7"
    line += f" --solve-for impedance {option}"
    found, _ = rows(command, line, "--file", tmp_path / "run.csv", "--plot", tmp_path / "run.png")
    reactance = ohms.imag - ohms.imag[row]
    for heading, expected in (
        ("Rs (ohm)", ohms.real),
        ("Xs change (ohm)", reactance),
        ("penetration depth change (m)", reactance / (8e-7 * np.pi**2 * hertz)),
    ):
        np.testing.assert_allclose([each[heading] for each in found], expected, rtol=2e-3)


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("", "give a material"),
        ("--shift -1e-4", "lacks --inverse-q-change"),
        ("--shift 0 --q 100", "either"),
        ("--sample-eps-r 2+3+4j", "not a number"),
        ("--solve-for impedance", "needs a measurement"),
        ("--solve-for impedance --shift 0 --inverse-q-change 0 --reference 2", "from 1 to 1"),
        ("--sample-eps-r 2 --reference 1", "is for --solve-for impedance"),
    ],
)
def test_sample_names_what_is_missing(command, words, cause):
    status, _, err = command(f"{SPHERE} {words}")
    assert status == 2
    assert cause in err


@pytest.mark.parametrize(
    "text",
    [
        'f (GHz),Q\n10.0299,"9,000"\n',
        "f (GHz);Q\n10,0299;9.000\n",
        "# a note, with a comma\nQ,f\n-,[MHz]\n9000,10029.9\n",
    ],
)
def test_a_run_with_thousands_marks_or_a_row_of_units(command, tmp_path, text):
    (tmp_path / "run.csv").write_text(text)
    line = f"{SPHERE} --empty-frequency 10.0323GHz --empty-q 1e4"
    [found], _ = rows(command, line, "--file", tmp_path / "run.csv")
    assert found["relative shift"] == pytest.approx(10.0299 / 10.0323 - 1, rel=1e-9)
    assert found["inverse Q change"] == pytest.approx(1 / 9e4, rel=1e-9)


def test_the_trace_picture_has_the_fit_and_the_label():
    ax = ec.plot.trace(F, S, ec.find_resonances(F, S), labels=["eTE111"], ax=Figure().add_subplot())
    x, y = ax.lines[1].get_data()
    np.testing.assert_allclose(y, np.interp(x, F / 1e9, DB), atol=0.02)
    assert "111" in ax.texts[0].get_text()


def test_wall_currents_run_on_from_the_plate_up_the_side(cavity):
    """Those of TM010 leave the plate's centre for its rim, or the reverse."""
    side, end = (
        next(each for each in ax.collections if isinstance(each, Quiver))
        for surface in ("side", "end")
        for ax in [ec.plot.wall_currents(cavity, "eTM010", surface=surface, ax=Figure().gca())]
    )
    outward = np.sign(end.X * end.U + end.Y * end.V)
    assert set(outward) == set(np.sign(side.V))
    assert len(set(outward)) == 1
    assert np.abs(side.U).max() < 1e-9
