"""The one reader of tables, through each command, and Touchstone files and CITIfiles."""

import csv
import io
import json

import numpy as np
import openpyxl
import pytest

from ellipcav._cli.reading.networks import read_touchstone
from ellipcav._cli.reading.reader import read_table
from ellipcav._cli.reading.source import Contents, Source, read_contents
from ellipcav._cli.reading.table import Table

from .support import PAPER_OPTIONS

SHEET = f"sample eTE111 {PAPER_OPTIONS} --thickness 0.5mm"
RUN = f"{SHEET} --empty-frequency 10GHz --empty-q 8000 --file"
WALL = f"spectrum {PAPER_OPTIONS} --count 1 --impedance"
F = np.linspace(9.99e9, 10.01e9, 61)


def peak(q=5000, centre=1e10):
    return 0.2 / (1 + 2j * q * (F / centre - 1))


def text_of(*rows, mark=","):
    return "".join(mark.join(map(str, row)) + "\n" for row in rows)


def column(rows, key):
    return [row[key] for row in rows]


def workbook(*rows, **formats):
    book, stream = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    for letter, shown in formats.items():
        for cell in book.active[letter]:
            cell.number_format = shown
    book.save(stream)
    return stream.getvalue()


def in_a_dialect(rng, header, rows):
    def pick(*options):
        return options[rng.integers(len(options))]

    if rng.random() < 0.15:
        return workbook(*pick([], [["A title"], []]), header, *rows)
    separator, decimal, style = pick(",", ";", "\t", "|", "  "), pick(".", ","), pick("", ".12e")
    out = io.StringIO(newline="")
    ending = pick("\n", "\r\n", "\r")
    out.write(
        pick("", "Cooled to 4,2 K\n", "# a note; with, marks\n\n", "Points,3\n").replace(
            "\n", ending
        )
    )
    cells = [
        [c if isinstance(c, str) else format(c, style).replace(".", decimal) for c in row]
        for row in rows
    ]
    if separator == "  ":
        out.write("".join("".join(f"{c:26}" for c in row) + ending for row in [header, *cells]))
    else:
        quoting, extra = pick(csv.QUOTE_MINIMAL, csv.QUOTE_ALL), pick([], [""])
        writer = csv.writer(out, delimiter=separator, lineterminator=ending, quoting=quoting)
        writer.writerows(row + extra for row in [header, *cells])
    out.write(pick("", ending, "END" + ending))
    return out.getvalue().encode(pick("utf-8", "utf-8-sig", "utf-16", "cp1252"))


TABLES = {
    "fit": (
        f"fit {PAPER_OPTIONS}",
        ["mode", "frequency (MHz)"],
        [["eTE111", 10010.25], ["eTE112", 13640.0], ["oTE111", 14180.125], ["eTM010", 14598.5]],
        "measured (Hz)",
        [10010.25e6, 13640e6, 14180.125e6, 14598.5e6],
    ),
    "identify": (
        f"identify {PAPER_OPTIONS}",
        ["peak (GHz)"],
        [[10.0322], [13.6612], [14.2166], [14.6342]],
        "measured (Hz)",
        [10.0322e9, 13.6612e9, 14.2166e9, 14.6342e9],
    ),
    "sample": (
        RUN,
        ["T (°C)", "name", "frequency (GHz)", "Q"],
        [[-4.5, "a b", 9.812, 6400], [20, "c", 9.81, 5000]],
        "inverse Q change",
        [1 / 6400 - 1 / 8000, 1 / 5000 - 1 / 8000],
    ),
    "wall": (WALL, ["f (GHz)", "Rs (mohm)"], [[5, 26.125], [20.5, 26.125]], "Q", [9219.86]),
    "peaks": (
        "peaks",
        ["f (MHz)", "Re S21", "Im S21"],
        np.transpose([F / 1e6, peak().real, peak().imag]).tolist(),
        "loaded Q",
        [5000],
    ),
}


@pytest.mark.parametrize("name", TABLES)
def test_every_dialect_gives_the_same_values(read, cavity, name):
    line, header, rows, key, expected = TABLES[name]
    if name == "wall":
        expected = [cavity.losses("eTE111").geometry_factor / 26.125e-3]
    for seed in range(15 if name in ("peaks", "identify") else 40):
        content = in_a_dialect(np.random.default_rng(seed), header, rows)
        found, err = read(line, content)
        assert found, (content[:300], err)
        assert column(found, key) == pytest.approx(expected, rel=1e-6, abs=0), content[:300]


@pytest.mark.parametrize("seed", range(12))
def test_a_long_table_reads_as_a_short_one_does(tmp_path, seed):
    rng = np.random.default_rng(seed)
    values = rng.normal(size=(1500, 3)).round(5)
    rows = [row + ["text"] * (seed % 2) for row in values.tolist()]
    header = ["f (Hz)", "re", "im"] + ["note"] * (seed % 2)
    (tmp_path / "long").write_bytes(in_a_dialect(rng, header, rows))
    source = Source(str(tmp_path / "long"))
    table = read_table(read_contents(source), source, Table.count_numbers)
    np.testing.assert_array_equal([table.numbers(i) for i in range(3)], values.T)


@pytest.mark.parametrize("name", ["fit", "sample", "wall"])
def test_a_damaged_table_never_gives_a_traceback(read, name, rng):
    line, header, rows, *_ = TABLES[name]
    scraps = [*(bytes([c]) for c in b'",;\t|#\n\r .-e0=()[]%\xff'), b"1e999", b"nan", b"GHz", b""]
    for _ in range(150):
        content = bytearray(in_a_dialect(rng, header, rows))
        for place in rng.integers(len(content), size=rng.integers(1, 6)):
            content[place : place + rng.integers(9)] = scraps[rng.integers(len(scraps))]
        found, err = read(line, bytes(content))
        assert found is not None or err.count("\n") == 1


@pytest.mark.parametrize("separator", ["\t", ";"])
@pytest.mark.parametrize("frequency", ["9810", "9810.5", "9810,5"])
@pytest.mark.parametrize("q", ["7,000", "7.000"])
def test_a_q_with_thousands(read, q, frequency, separator):
    content = text_of(["f (MHz)", "Q"], [frequency, q], mark=separator)
    [row], _ = read(RUN, content)
    assert row["inverse Q change"] == pytest.approx(1 / 7000 - 1 / 8000, rel=1e-12, abs=0)


def test_each_guess_has_a_flag(read):
    content = "образец|f (MHz)|Q\n#1|9810|7.000\n#2|9810|6.000\nA|9810|5.000\n".encode("koi8-r")
    rows, err = read(RUN, content)
    assert len(rows) == 1
    for words in (
        "lines 2, 3",
        "--comment none",
        "code page",
        "--encoding",
        "as 5000",
        "--decimal",
    ):
        assert words in err
    flags = "--comment none --encoding koi8-r --decimal point --separator bar --header 1"
    rows, err = read(RUN, content, *flags.split())
    assert column(rows, "образец") == ["#1", "#2", "A"]
    assert rows[0]["inverse Q change"] == pytest.approx(1 / 7 - 1 / 8000)
    assert "changes that" not in err


@pytest.mark.parametrize(
    ("header", "low", "high"),
    [
        ("f (GHz),Rs (milliohm),Xs (milliohm)", "5,20,1", "20,20,1"),
        ("f (GHz),Surface reactance (ohm),Surface resistance (ohm)", "5,1,0.02", "20,1,0.02"),
        ("T (K),f (GHz),Rs", "77,5,0.02", "77,20,0.02"),
        ("f/GHz,Im Z/kΩ,Re Z [µΩ/sq]", "5,0,2e4", "20,0,2e4"),
        ("f,R", "5 GHz,20 mΩ", "20000 MHz,0.02 ohm"),
    ],
)
def test_a_walls_resistance_is_found_in_its_unit(read, cavity, header, low, high):
    [row], _ = read(WALL, f"{header}\n{low}\n{high}\n")
    assert row["Q"] == pytest.approx(cavity.losses("eTE111").geometry_factor / 0.02, rel=1e-12)


@pytest.mark.parametrize(
    ("line", "content", "cause"),
    [
        *(
            (WALL, f"f (GHz),{heading}\n5,1\n20,1\n", "no known unit")
            for heading in ("Rs (ohm cm)", "Rs [1e-3 ohm]", "Rs/furlong", "Rs_gigaohm", "Rs (µ?)")
        ),
        (WALL, "f (rad/s),Rs\n5e10,1\n20e10,1\n", "no known unit"),
        (WALL, "f (GHz),T (K)\n5,1\n20,1\n", "column for the resistance"),
        (RUN, "f (GHz),Q (x1000)\n9.81,7\n", "no known unit"),
        (RUN, "id,f (GHz),Q\nA,9.8l,7000\nB,9.81,7000\n", "line 2: '9.8l'"),
        (RUN, "id,f (GHz),Q\nA,9.81,7000\nB,9,81,7000\n", "line 3: 9,81 is split in two"),
        (RUN, workbook(["f (GHz)", "Q"], [9.81, 7000], [9.82, "=B2-1"]), "line 3: '=B2-1'"),
        (f"{SHEET} --file", "T,loss tangent\n4,1e-4\n", "needs a real eps_r"),
        (
            "peaks",
            "! DATA UNIT Degrees\n" + text_of(*zip(F, F / 1e9, strict=True)),
            "only the phase",
        ),
    ],
    ids=lambda value: str(value)[-20:],
)
def test_a_doubtful_table_is_refused(read, line, content, cause):
    rows, err = read(line, content)
    assert rows is None
    assert cause in err


def test_every_row_comes_out_or_is_named(read):
    content = 'id,note,f (GHz),Q\nA,"two\nlines",9.81,7000\nB,"stray,9.81,7000\nC,,,\nA footnote\n'
    rows, err = read(RUN, content)
    assert column(rows, "note") == ["two\nlines", '"stray', ""]
    assert "skipped line 6" in err
    rows, err = read(RUN, workbook(["f (GHz)", "Q"], [9.81, 7000], ["=A2", "=B2"]))
    assert "skipped line 3" in err


def test_a_workbook_with_ragged_rows_and_formats(read):
    content = workbook(["shift", "inverse Q change", "note"], [-0.02, 1e-5, "a"], [-0.01], A="0.0%")
    assert column(read(f"{SHEET} --file", content)[0], "relative shift") == [-0.02, -0.01]
    content = workbook(["f", "Q"], [9.81e9, 7000], A='0.000,,," GHz"', B="#,##0")
    assert read(RUN, content)[0][0]["relative shift"] == pytest.approx(-0.019, rel=1e-12)


def test_a_column_of_losses_goes_with_an_option(read):
    rows, _ = read(f"{SHEET} --sample-eps-r 2 --file", "T,loss tangent\n4,1e-4\n9,2e-3\n")
    assert column(rows, "Im eps_r") == pytest.approx([-2e-4, -4e-3])


def test_a_permittivity_with_no_real_part_has_no_loss_tangent(command):
    status, out, _ = command(f"{SHEET} --sample-eps-r 0-1j --format json")
    assert (status, json.loads(out)["rows"][0]["loss tangent"]) == (0, None)


@pytest.mark.parametrize("ending", ["csv", "tsv", "xlsx", "json"])
def test_copied_text_stays_text(command, tmp_path, ending):
    header = ["id", "lot", "note", "note", "=1+1", "T"]
    rows = [
        ["007", "1.10", "a\rb\x07", "x  y", "@A1", "-4.50"],
        ["1E5", "1.20", 'c\n"d"', "", "-b", "7"],
    ]
    with open(tmp_path / "in.csv", "w", newline="") as file:
        writer = csv.writer(file, quoting=csv.QUOTE_ALL)
        writer.writerows([[*header, "f (GHz)", "Q"], *([*row, 9.81, 7000] for row in rows)])
    out = tmp_path / f"out.{ending}"
    assert command(RUN, tmp_path / "in.csv", "-o", out)[0] == 0
    if ending == "xlsx":
        assert all(c.data_type != "f" for row in openpyxl.load_workbook(out).active for c in row)
    elif ending != "json":
        assert "'=1+1" in out.read_text()
        assert "'@A1" in out.read_text()
    back = json.loads(command(f"{SHEET} --format json --file", out)[1])["rows"]
    assert [list(row.values())[:6] for row in back] == rows
    assert list(back[0])[:6] == ["id", "lot", "note", "note (2)", "=1+1", "T"]


def test_no_input_is_replaced(command, tmp_path):
    for name in "ab":
        (tmp_path / name).write_text("f (GHz),Rs\n5,1\n20,1\n")
    for words in ([*WALL.split(), tmp_path / "b"], ["peaks", tmp_path / "a", tmp_path / "b"]):
        assert "would replace" in command("", *words, "-o", tmp_path / "b")[2]


S21, S11 = peak(), 1 - peak(3000)
DB_DEG = [each for s in (S11, S21) for each in (20 * np.log10(abs(s)), np.angle(s, deg=True))]


@pytest.mark.filterwarnings("ignore::ellipcav.ResultWarning")
@pytest.mark.parametrize(
    ("header", "columns"),
    [
        ("dB(S(1,1)) [];ang_deg(S(1,1)) [deg];dB(S(2,1)) [];ang_deg(S(2,1)) [deg]", DB_DEG),
        ("|S[1][1]| (dB);arg(S[1][1]) (deg.);|S[2][1]| (dB);arg(S[2][1]) (deg.)", DB_DEG),
        ("S₁₁ (dB);S₁₁ (°);S₂₁ (dB);S₂₁ (°)", DB_DEG),
        ("Betrag (dB);Phase (Grad)", DB_DEG[2:]),
        ("Q;I", [900 * S21.imag, 900 * S21.real]),
        ("mag;phase/rad", [abs(S21), np.angle(S21)]),
    ],
)
def test_a_traces_headings(read, header, columns):
    [row], _ = read("peaks", f"f (Hz);{header}\n" + text_of(*np.transpose([F, *columns]), mark=";"))
    assert row["loaded Q"] == pytest.approx(5000, rel=1e-6)


def test_a_run_goes_from_traces_to_a_material(command, read, tmp_path, cavity):
    sweeps = [
        [(kelvin, f, s.real, s.imag) for f, s in zip(F, peak(q, centre), strict=True)]
        for kelvin, q, centre in ((4.2, 5000, 10.001e9), (77, 4000, 9.999e9))
    ]
    head = "T (K),f (Hz),Re,Im\n"
    interleaved = [row for pair in zip(*sweeps, strict=True) for row in pair]
    for content, key, told in (
        (head + text_of(*interleaved), "T (K)", [4.2, 77]),
        (text_of(*(row[1:] for row in sweeps[0] + sweeps[1])), "sweep", [1, 2]),
        (head + text_of(*sweeps[0], *sweeps[1]), "T (K)", [4.2, 77]),
    ):
        rows, _ = read("peaks", content)
        assert column(rows, key) == told
        assert column(rows, "coupling Q") == pytest.approx([25_000, 20_000], rel=1e-5)
    files = tmp_path / "in.csv", tmp_path / "cold.csv"
    files[1].write_text(head + text_of(*sweeps[0]))
    assert command("peaks", *files, "-o", tmp_path / "q.csv", "--plot", tmp_path / "q.png")[0] == 0
    rows, _ = read(RUN.replace("10GHz", "10.1GHz"), (tmp_path / "q.csv").read_bytes(), name="x")
    assert column(rows, "file") == [str(files[0]), str(files[0]), str(files[1])]
    losses = 0.8 / np.array([5000, 4000, 5000]) - 1 / 8000
    assert column(rows, "inverse Q change") == pytest.approx(losses, rel=1e-4)


def touchstone(text, name="a.s2p"):
    return read_touchstone(Contents(text.encode()), Source(name))


# A tee of 10, 20 and 30 ohms between ports of 50, and its S from the voltage dividers.
Z = np.array([[40.0, 30], [30, 50]])
TEE = np.array([[-1900, 3000], [3000, -900]]) / 8100
MATRICES = {
    "S": (TEE, [[1, 1], [1, 1]]),
    "Z": (Z, [[50, 50], [50, 50]]),
    "Y": (np.linalg.inv(Z), [[0.02, 0.02], [0.02, 0.02]]),
    "H": (np.array([[22, 0.6], [-0.6, 0.02]]), [[50, 1], [1, 0.02]]),
    "G": (np.array([[0.025, -0.75], [0.75, 27.5]]), [[0.02, 1], [1, 50]]),
}
VERSION_2 = (
    "[Version] 2.0\n# Hz {} RI R 75\n[Number of Ports] 2\n[Reference] 50\n50\n{}\n"
    "[Network Data]\n1 {}\n[End]\n"
)


def pairs(values):
    return " ".join(f"{value} 0" for value in np.ravel(values))


@pytest.mark.parametrize("kind", MATRICES)
def test_each_touchstone_parameter_gives_the_same_s(kind):
    matrix, unit = MATRICES[kind]
    texts = [
        f"# R 50 ri {kind} HZ ! any order\n1 {pairs((matrix / unit).T)}\n",
        VERSION_2.format(kind, "[Two-Port Data Order] 12_21", pairs(matrix)),
        VERSION_2.format(kind, "[Two-Port Data Order] 21_12", pairs(matrix.T)),
    ]
    if kind in "SZY":
        texts.append(
            VERSION_2.format(kind, "[Matrix Format] Lower", pairs(matrix[np.tril_indices(2)]))
        )
    for text in texts:
        frequency, s = touchstone(text)
        assert frequency.tolist() == [1]
        np.testing.assert_allclose(s[0], TEE, rtol=1e-12)


def test_touchstone_segments_noise_and_ports():
    points = "".join(f"{f} {pairs([0, f, 0, 0])}\n" for f in (1, 3, 2, 4))
    frequency, s = touchstone("#\n" + points + "1 0.7 0.6 69 0.4\n")
    assert (frequency.tolist(), s[:, 1, 0].tolist()) == ([1e9, 3e9, 2e9, 4e9], [1, 3, 2, 4])
    with pytest.warns(UserWarning, match="1-port"):
        assert touchstone("# Hz S RI\n1 1 0\n2 2 0\n3 3 0\n")[1].ravel().tolist() == [1, 2, 3]
    rows = "\n".join(pairs(row) for row in np.arange(9).reshape(3, 3))
    assert touchstone(f"# RI\n1 {rows}\n2 {rows}\n", "a.txt")[1][1, 1, 0] == 3


@pytest.mark.parametrize(
    "axis",
    [
        "SEG_LIST_BEGIN\nSEG 9.99e9 10.01e9 61\nSEG_LIST_END",
        f"VAR_LIST_BEGIN\n{text_of(*F[:, None])}VAR_LIST_END",
    ],
    ids=["segments", "list"],
)
def test_a_citifile(read, axis):
    head = "CITIFILE A.01.00\nNAME DATA\nVAR FREQ MAG 61\nDATA S[1,1] DBANGLE\nDATA S[2,1] RI\n"
    blocks = np.transpose(DB_DEG[:2]), np.transpose([S21.real, S21.imag])
    text = head + axis + "\n" + "".join(f"BEGIN\n{text_of(*block)}END\n" for block in blocks)
    assert read("peaks", text)[0][0]["loaded Q"] == pytest.approx(5000, rel=1e-6)
    assert read("peaks --parameter S11", text)[0][0]["loaded Q"] == pytest.approx(3000, rel=1e-6)
    assert "cut short" in read("peaks", text[:-60])[1]
