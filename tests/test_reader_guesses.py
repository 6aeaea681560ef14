"""Each guess of the reader, on a file whose right reading is known."""

import numpy as np
import pytest

from ellipcav._cli.reading import source

from .support import PAPER_OPTIONS, close
from .test_reader import RUN, S11, S21, SHEET, WALL, F, column, peak, text_of

FIT = f"fit {PAPER_OPTIONS}"
DB, DEGREES = 20 * np.log10(abs(S21)), np.angle(S21, deg=True)
FINE = np.linspace(9.99e9, 10.01e9, 1501)
FINE_S = 0.2 / (1 + 2j * 5000 * (FINE / 1e10 - 1))
PEAKS = {"eTE111": 10.01, "eTE112": 13.64, "oTE111": 14.18, "eTM010": 14.598}


def table(head, *columns, mark=","):
    return head + text_of(*zip(*columns, strict=True), mark=mark)


def labelled(head, pattern):
    return head + "".join(pattern.format(*pair) + "\n" for pair in PEAKS.items())


def short(value):
    return str(value)[:24]


@pytest.mark.parametrize(
    ("content", "options"),
    [
        *((table("", np.arange(61) + first, F, DB, DEGREES), "") for first in (0, 1)),
        (table("", 0 * F + 4.2, F / 1e6, DB, DEGREES), ""),
        (table("", F / 1e9, abs(S21), DEGREES), ""),
        (table("", F, 100 * S21.real - 5, 100 * S21.imag), ""),
        (table("f (Hz),S11,,S21,\n", F, abs(S11), 0 * F, abs(S21), DEGREES), ""),
        (table("T,f (Hz),a\n", 4 + np.sin(F), F, DB), ""),
        (table("f (Hz),level (dB),phase\n", F, DB + 40, DEGREES), ""),
        (table("f (Hz),x,y\n", F, DEGREES, DB), "--columns 1,y,x --form db"),
        (table("x,x y,z\n", F, abs(S21), 0 * F), "--columns x,x_y --unit Hz"),
        (table("f (cycles),dB\n", F / 1e3, DB), "--unit kHz"),
        (table("f (GHz),Re,Im\n", FINE / 1e9, FINE_S.real, FINE_S.imag) + "END\n", ""),
        (
            table("f (MHz);Re;Im\n", FINE / 1e6, FINE_S.real, FINE_S.imag, mark=";").replace(
                ".", ","
            ),
            "",
        ),
        (
            table("f (Hz),Re,Im\n", F, S21.real, S21.imag).replace(
                "\n9992", "\n,,\n9993,,\n9992", 1
            ),
            "",
        ),
    ],
    ids=short,
)
def test_a_traces_columns_and_units(read, content, options):
    [row], _ = read(f"peaks {options}", content)
    assert (row["frequency (Hz)"], row["loaded Q"]) == close((1e10, 5000), 1e-5)


def test_a_reflection_is_chosen_and_recognised(read):
    content = table(
        "f (Hz),Re S12,Im S12,Re S11,Im S11\n", F, S21.real, S21.imag, S11.real, S11.imag
    )
    unloaded = close(3000 / 0.9, 1e-5)
    assert read("peaks --kind reflection", content)[0][0]["unloaded Q"] == unloaded
    assert read("peaks --parameter S11", content)[0][0]["unloaded Q"] == unloaded
    assert read("peaks --parameter S12", content)[0][0]["unloaded Q"] == close(5000 / 0.8, 1e-5)
    zero = 0 * F
    content = table("# Hz S RI\n", F, *[zero] * 4, S21.real, S21.imag, S11.real, S11.imag, mark=" ")
    assert read("peaks --parameter S22", content)[0][0]["unloaded Q"] == unloaded
    assert read("peaks", content)[0][0]["unloaded Q"] == close(5000 / 0.8, 1e-5)


@pytest.mark.parametrize("order", [1, -1])
def test_sweeps_are_told_apart_but_segments_are_not(read, order):
    twice, s = np.tile(F[::order], 2), np.r_[peak(4000)[::order], peak(6000)[::order]]
    rows, _ = read("peaks", table("f (Hz),Re,Im,clock\n", twice, s.real, s.imag, range(122)))
    assert column(rows, "sweep") == [1, 2]
    assert column(rows, "loaded Q") == close([4000, 6000], 1e-5)
    apart, s = np.r_[F, F + 1e9], np.r_[peak(), peak()]
    for heading, expected in ("bias", [0, 1]), ("segment", [None, None]):
        content = table(f"f (Hz),Re,Im,{heading}\n", apart, s.real, s.imag, np.arange(122) // 61)
        assert [row.get(heading) for row in read("peaks", content)[0]] == expected


@pytest.mark.parametrize(
    ("line", "content", "cause"),
    [
        ("peaks", table("", F[:5], DB[:5]), "too few frequencies"),
        ("peaks", table("", F, DEGREES), "column 2 seems to hold only the phase"),
        ("peaks", table("f (Hz),Im\n", F, S21.imag), "only the imaginary part"),
        ("peaks --form ri", table("", F, DB), "needs two columns"),
        ("peaks --parameter S22", table("f,S21 dB\n", F, DB), "one of those here: S21"),
        ("peaks --columns f,phase", table("f,dB\n", F, DB), "names no single column"),
        ("peaks --columns 1,1", table("f,dB\n", F, DB), "different columns"),
        ("peaks", table("f (GHz),dB\n", (F / 1e9).round(3), DB), "too few digits"),
        ("peaks", "# Hz S XY R 50\n[Version] 2.0\n1 0 0\n", "unknown word 'xy'"),
        *(
            (
                "peaks",
                f"[Version] 2.0\n# Hz\n[Number of Ports] 1\n[Number of Frequencies] {count}\n"
                "[Network Data]\n1 0 0\n2 0 0\n",
                "another number of frequencies",
            )
            for count in (1, 3)
        ),
        (WALL, "f (GHz),Rs,resistance\n5,1,1\n20,1,1\n", "one column for the resistance"),
        (WALL, "f (GHz),Rs\n5,1\n20,1\n5,2\n", "twice, on line 4"),
        (WALL, "f (GHz),Rs\n5,1\n9,\n20,1\n", "line 3 lacks"),
        (WALL, "f (GHz),Rs\n11,1\n20,1\n", "runs from 11 GHz"),
        (RUN, "f (GHz),Q,frequency (MHz)\n9.81,7000,9810\n", "mean the same"),
        (f"{SHEET} --decimal point --file", "eps_r;T\n2,5;4\n", "does not have '.'"),
        (f"{SHEET} --header 2 --file", "eps_r\n\n2.5\n", "line 2 is named as the header"),
        (f"{SHEET} --sheet 1 --file", "eps_r\n2.5\n", "for a workbook"),
        (RUN, b"\xd0\xcf\x11\xe0", "old or an encrypted"),
        (RUN, '{"rows": 3}', "needs a header|no table"),
        (FIT, table("f (GHz)\n", F / 1e9), "evenly spaced"),
    ],
    ids=short,
)
def test_a_refusal_names_its_cause(read, line, content, cause):
    rows, err = read(line, content)
    assert rows is None
    assert any(each in err for each in cause.split("|"))


def test_a_file_past_the_limit_is_refused_and_not_cut(read, monkeypatch):
    monkeypatch.setattr(source, "MAX_BYTES", 10)
    assert read(f"{SHEET} --file", "eps_r\n2.5\n")[0][0]["Re eps_r"] == 2.5
    assert "larger than the limit" in read(f"{SHEET} --file", "eps_r\n2.55\n")[1]


@pytest.mark.parametrize(
    ("name", "encoding"), [("кварц", "cp1251"), ("Gläser für Öl", "cp1252"), ("水晶", "utf-16-be")]
)
def test_the_code_page_follows_the_text(read, name, encoding):
    content = f"name,f (GHz),Q\n{name},9.81,7000\n".encode(encoding)
    [row], err = read(RUN, content)
    assert row["name"] == name
    assert (f"code page {encoding}" in err) == encoding.startswith("cp")


@pytest.mark.parametrize(
    ("content", "options"),
    [
        ("f (Hz);Q\n9.810.000.000;7.000\n", ""),
        ("f (kHz)\tQ\n9,810,000.0\t7,000\n", ""),
        ("f (kHz)\tQ\n9.810.000,0\t7.000\n", ""),
        ("f (GHz),Q\n[GHz],[1]\n9.81,7000\n", ""),
        ("f,Q\n(GHz),(-)\n9.81,7000\n", ""),
        ("# f (MHz),Q\nf (GHz),Q\n9.81,7000\n", ""),
        ("f (GHz),Q\nfirst run,\n9.81,7000\n", ""),
        ("f (GHz),Q\nf (MHz),Q\n9810,7000\n", "--header 2"),
        ("sep=|\nf (GHz)|Q\n9,81|7000\n", ""),
        ('[{"f (GHz)": 9.81, "Q": 7000, "ok": true}]', ""),
    ],
    ids=short,
)
def test_a_run_in_each_layout(read, content, options):
    [row], _ = read(RUN, content, *options.split())
    expected = -0.019, 1 / 7000 - 1 / 8000
    assert (row["relative shift"], row["inverse Q change"]) == close(expected, 1e-12)


def test_of_two_tables_one_is_read_and_the_other_named(read):
    first, row, second = "f (GHz),Q\n", "9.81,7000\n", "f (MHz),Q\n9820,6000\n"
    rows, err = read(RUN, first + 3 * row + second)
    assert (len(rows), "stopped at line 5" in err) == (3, True)
    rows, err = read(RUN, first + row + second)
    assert (len(rows), "skipped line 2" in err) == (1, True)


def test_ratios_in_parts_per_million(read):
    [row], _ = read(f"{SHEET} --file", "shift (%),inverse Q change (ppm)\n-1.9,1.250\n")
    assert (row["relative shift"], row["inverse Q change"]) == close((-0.019, 1.25e-6), 1e-12)


def test_a_long_run_keeps_its_thousands_and_its_notes(read):
    rows, _ = read(RUN, "f (GHz)\tQ\n" + "9.81\t7.000\n" * 1100)
    assert column(rows, "inverse Q change") == close([1 / 7000 - 1 / 8000] * 1100, 1e-12)
    rows, err = read(RUN, "id,f (GHz),Q\n" + "A,9.81,7000\n" * 1100 + "#2,9.81,6000\n")
    assert (column(rows, "id"), "line 1102" in err) == (["A"] * 1100, True)
    assert "line 1102" in read(RUN, "id,f (GHz),Q\n" + "A,9.81,7000\n" * 1100 + "B,9,81,7000\n")[1]


@pytest.mark.parametrize(
    ("heading", "cell"), [("(mS/m)", "500"), ("(kS/m)", "0.0005"), ("", "0.005 S/cm")]
)
def test_a_conductivitys_unit(read, heading, cell):
    [row], _ = read(f"{SHEET} --file", f"conductivity {heading}\n{cell}\n")
    [plain], _ = read(f"{SHEET} --file", "conductivity\n0.5\n")
    assert row["inverse Q change"] == close(plain["inverse Q change"], 1e-12)


def test_a_wall_with_doubtful_columns_says_which_it_took(read):
    assert not read(WALL, "f (GHz),Rs\n5,1\n20,1\n")[1]
    for content in "f (GHz),a\n5,0.02\n20,0.02\n", "f (GHz),Rs,T\n5,0.02,4\n20,0.02,4\n":
        assert "the resistance from column 2" in read(WALL, content)[1]
    [row], _ = read(WALL, "a,b,c\n1,0.02,5\n1,0.02,20\n", "--impedance-columns", "c,b")
    assert row["Q"] == close(240.9 / 0.02, 1e-3)


@pytest.mark.parametrize(
    ("head", "pattern", "taken"),
    [
        ("mode,f (GHz),sigma\n", "{},{},0.002", 3),
        ("sigma (GHz),mode,f (GHz)\n", "0.002,{},{}", 1),
        ("mode,f (GHz),sigma,std (MHz)\n", "{},{},0.002,9", 3),
        ("mode,f (GHz),T,sigma\n", "{},{},4,0.002", None),
    ],
)
def test_the_uncertainty_is_that_of_the_frequency(read, head, pattern, taken):
    _, err = read(FIT, labelled(head, pattern))
    assert f"uncertainties from column {taken}" in err if taken else "uncertainties" not in err


@pytest.mark.parametrize("odd", ["0", "-0.002", "20", "?"])
def test_one_unsound_uncertainty_leaves_the_fit_unweighted(read, odd):
    content = labelled("mode,f (GHz),sigma\n", "{},{},0.002").replace("0.002", odd, 1)
    rows, err = read(FIT, content)
    assert "no sound one on line 2" in err
    assert rows == read(FIT, labelled("mode,f (GHz)\n", "{},{}"))[0]


def test_no_headless_row_is_lost_for_a_gap_in_it(read):
    rows, err = read(FIT + " --unit GHz", "eTE211,\neTE311,\n" + labelled("", "{},{}"))
    assert (len(rows), "lines 1, 2, with no frequency" in err) == (4, True)


def test_decimal_commas_in_a_lone_column(read):
    content = "".join(f"{hertz}\n".replace(".", ",") for hertz in PEAKS.values())
    rows, err = read(f"identify {PAPER_OPTIONS} --unit GHz", content)
    assert column(rows, "measured (Hz)") == close([1e9 * each for each in PEAKS.values()], 1e-15)
    assert "decimal marks" in err
