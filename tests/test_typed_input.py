"""Units as people type them, and measurements as spreadsheets save them."""

import json

import openpyxl
import pytest

from ellipcav._cli.units import FREQUENCY, LENGTH, parse_conductivity, parse_quantity

from .support import PAPER_OPTIONS


@pytest.mark.parametrize(
    ("text", "dimension", "value"),
    [
        *(
            (text, LENGTH, 10.5e-3)
            for text in ("10.5mm", "10.5 mm", "10,5mm", "1.05cm", "10.5\xa0Millimetres")
        ),
        *((text, LENGTH, 6.5e-3) for text in ("6500um", "6500µm", "6500μm", "6 500 microns")),
        *((text, LENGTH, 28e-3) for text in ("28MM", "2.8e-2m", "2.8E+1mm", ".028m", "0,028m")),
        ("0.413in", LENGTH, 0.0104902),
        ('0.413"', LENGTH, 0.0104902),
        ("0", LENGTH, 0),
        *(
            (text, FREQUENCY, 1e10)
            for text in ("10¹⁰Hz", "10^10 Hz", "1×10¹⁰ Hz", "1.0 x 10^7 kHz")
        ),
        ("10⁻³m", LENGTH, 1e-3),
        *(
            (text, FREQUENCY, 9.717e9)
            for text in ("9717 MHz", "9.717ghz", "9,717,000 kHz", "9.717,0 MHz")
        ),
    ],
)
def test_units(text, dimension, value):
    assert parse_quantity(text, dimension) == value


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("9,717MHz", "9.717MHz or 9717MHz"),
        ("9e9", "needs a unit"),
        ("1.2.3GHz", "not a number"),
        ("nanGHz", "not a number"),
        ("1e999999999999999999999Hz", "range"),
        ("9G", "such as GHz"),
        *((text, "not a number") for text in ("2²GHz", "1½GHz", "1₀GHz", "1①GHz", "210⁷Hz")),
    ],
)
def test_doubtful_quantities_are_refused(text, message):
    with pytest.raises(ValueError, match=message):
        parse_quantity(text, FREQUENCY)


@pytest.mark.parametrize(
    "text", ["5.8e7", "5.8·10⁷", "58MS/m", "58 MS/m", "5.8e5 S/cm", "100%IACS", "100 % IACS"]
)
def test_conductivities(text):
    assert parse_conductivity(text) == 5.8e7
    assert (parse_conductivity("10⁷"), parse_conductivity("58mS/m")) == (1e7, 0.058)


ROWS = [("eTE111", "9.443"), ("oTE111", "13.903"), ("eTM010", "13.700"), ("eTE1,1,12", "63.2")]


def lines(pattern, header="", number=str, label=str):
    return header + "".join(pattern.format(label(mode), number(f)) + "\n" for mode, f in ROWS)


def comma(text):
    return text.replace(".", ",")


def megahertz(text):
    return f"{float(text) * 1000:,.0f}"


CLEAN = lines('"{}",{}', "mode,frequency (GHz)\n")


@pytest.fixture
def fit(command, tmp_path):
    def run(content, *options):
        path = tmp_path / "measured.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return command(f"fit {path} {PAPER_OPTIONS}", *(options or ("--format", "json")))

    return run


@pytest.mark.parametrize(
    "content",
    [
        *(
            CLEAN.encode(name)
            for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")
        ),
        *(CLEAN.replace("\n", ending) for ending in ("\r\n", "\r", ",,\n", "\n\n,\n")),
        ("Messung bei 4,2 K, ±1 µm\n" + CLEAN).encode("cp1252"),
        "Measured frequencies (GHz)\nmode survey, second run\n2026\n\n# cold\n" + CLEAN,
        CLEAN.upper(),
        CLEAN.lower(),
        CLEAN + "mode,frequency (GHz)\n",
        lines("{},{}", "mode,frequency (GHz)\n"),
        lines("{};{}", "sep=;\nMode;Frequency [GHz]\n", comma),
        lines("{}\t{}", "label\tf_GHz\n", comma),
        lines('"{}","{}"', "mode,f/GHz\n", comma),
        lines('"{}","{}"', "mode,freq (MHz)\n", megahertz),
        lines("{};{}", "mode;freq (MHz)\n", lambda f: megahertz(f).replace(",", ".")),
        lines("{};{} GHz", "Mode;Frequenz\n", comma),
        lines("{};{}", "Mode;Frequenz (GHz)\n", comma),
        lines("{} {} GHz"),
        lines("7 {} {}", "  mode  f (GHz)\n"),
        lines("{} {}", "mode f (GHz) notes\n"),
        lines("{} {} # strong", "mode f (GHz)\n") + "\nMeasured on 2026-03-01 with analyser 2\n",
        *(lines("{},{}", f"{mark} mode,frequency (GHz)\n") for mark in ("#", "%", "# cold\n#")),
        lines("{} {}", "# mode frequency (GHz)\n"),
        lines("{}; 5; {}", "Mode; f_sim (GHz); f_meas (GHz)\n"),
        lines("{:10}  {:26} 9100", "Mode        Resonant frequency (MHz)   Q\n", megahertz),
        lines("{} {} 9100", "Mode Resonant frequency (MHz) Q\n", megahertz),
        lines("{:10}       {:9} a weak peak", "Mode        Q    f (GHz)   Note\n"),
        lines("{}\t9100\t{}", "Mode\t\tQ\tf (GHz)\n"),
        lines("| {} | {} |", "| mode | f (GHz) |\n|---|---|\n"),
        lines(
            "{}  {}",
            "mode  f (GHz)\n",
            label=lambda mode: f"{mode[1:]} ({'even' if mode[0] == 'e' else 'odd'})",
        ),
        CLEAN + ",15.55\nnone,16\neTE211,\neTE311,n/a\n",
        lines("{}   {}", "mode   frequency (GHz)\n"),
        lines('"{}",{}', "mode,frequency\n,GHz\n"),
        lines('"{}",{},GHz', "mode,frequency,unit\n"),
        lines('"{}",{}e3 MHz', "mode,frequency (GHz)\n"),
        lines(
            '7,{1},0.01,"a, b\nc", "{0}",9000',
            "#,Frequency (GHz),Linewidth (GHz),Note,Mode,Q\n",
        ),
        lines(
            " {} | {} ", "mode | f (GHz)\n", label=lambda mode: f"{mode[1:3]}{mode[0]}_{mode[3:]}"
        ),
    ],
)
def test_each_form_gives_the_clean_files_result(fit, content):
    expected = fit(CLEAN)
    assert [row["measured (Hz)"] for row in json.loads(expected[1])["rows"]] == [
        9.443e9,
        13.903e9,
        13.7e9,
        63.2e9,
    ]
    assert fit(content)[:2] == expected[:2]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (CLEAN.replace(" (GHz)", ""), "line 2: 9.443 has no unit"),
        (CLEAN.replace("GHz", "MHz"), "line 2: 9.443 MHz is nowhere near"),
        (CLEAN.replace("9.443", "weak"), "line 2: 'weak' is not a number"),
        (lines("{};9100;{}", "mode;f (MHz)\n", megahertz), "line 2 disagrees with the header"),
        (lines("{} {} 9100", "Mode Resonator frequency (MHz) Q\n"), "line 2 disagrees"),
        (lines("{}   9100   {}", "Mode   Resonator frequency (MHz)\n"), "line 2 disagrees"),
        (lines("{};{};9100", "mode;our;frequency (MHz);Q\n"), "line 2 disagrees"),
        ("! analyser\n# GHz S RI R 50\n9.0 0.1 0.2\n", "Touchstone trace"),
        ("f (GHz),S21\n" + "".join(f"{9 + i / 100},-30\n" for i in range(51)), "is a trace"),
        (CLEAN.replace("13.903", "-13.903"), "line 3: -13.903 GHz"),
        (CLEAN.replace("13.903", "13,903"), "line 3: 13,903 is split in two"),
        (CLEAN.replace("oTE", "TE"), "line 3: mode 'TE111' is ambiguous"),
        (CLEAN.replace('"oTE111"', "#REF!"), "line 3: mode '#REF!'"),
        (
            lines("{};{};1", "mode;f (GHz);frequency (MHz)\n"),
            "column 2 ('f (GHz)') or column 3 ('frequency (MHz)')",
        ),
        (lines("{};{};1"), "line 1: it is not clear"),
        ("mode,frequency (GHz)\n", "no table of numbers"),
        ("", "no table of numbers"),
        (b"PK\x03\x04 a workbook", "no readable .xlsx workbook"),
    ],
)
def test_a_doubtful_file_names_the_line_and_the_cause(fit, content, message):
    status, out, err = fit(content)
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert message in err


def test_the_unit_option_and_unlabelled_peaks(fit):
    assert fit(CLEAN.replace(" (GHz)", ""), "--unit", "ghz") == fit(CLEAN, "--format", "table")
    for content in (
        "peak (GHz)\n10,0\n12\n",
        "10 GHz\n12 GHz\n",
        "mode,f (GHz),Q\n,10,900\n,12,800\n",
    ):
        assert [row["mode"] for row in json.loads(fit(content)[1])["rows"]] == ["eTE111", "none"]


def test_no_formula_in_the_file_reaches_our_csv(fit):
    content = lines('"{}",{},=1+1', "mode,frequency (GHz),@SUM(A1)\n")
    assert fit(content, "--format", "csv")[:2] == fit(CLEAN, "--format", "csv")[:2]
    assert fit(CLEAN.replace("eTM010", "=eTM010"), "--format", "csv")[:2] == (2, "")


def test_the_reader_says_what_it_took_and_what_it_skipped(fit):
    content = lines("{};{};9100", "mode;f (GHz);Q\n") + ";15.55;1\neTE211;;\n"
    assert [line.partition(".csv: ")[2] for line in fit(content)[2].splitlines()] == [
        "took the modes from column 1 ('mode'), the frequencies from column 2 ('f (GHz)')",
        "skipped line 6, with no label",
        "skipped line 7, with no frequency",
    ]
    assert fit(CLEAN)[2] == ""


@pytest.mark.parametrize(
    ("header", "name"),
    [("mode;f warm (GHz);f cold (GHz)\n", name) for name in ("3", "f cold", "F Cold (GHz)")]
    + [("Typ;warm;kalt\n", "kalt"), ("", "3")],
)
def test_a_column_can_be_named(fit, header, name):
    options = "--format", "json", "--unit", "GHz", "--mode-column", "1", "--frequency-column"
    assert fit(lines("{};11;{}", header), *options, name) == fit(CLEAN)
    assert "names no single column" in fit(lines("{};11;{}", header), *options, "f")[2]


@pytest.mark.parametrize(
    ("pattern", "heading"),
    [
        ("{} ± 0.002", "f (GHz)"),
        ("{} +/- 2 MHz", "f (GHz)"),
        ("({} ± 0.002) GHz", "f"),
        ("{}(2)", "f (GHz)"),
        ("{}(2)e9 Hz", "f"),
        ("{};0.002", "f (GHz);±"),
        ("{};9000;2", "f (GHz);Q;uncertainty (MHz)"),
        ("{};0.002;9000;50", "f (GHz);error;Q;Q error"),
    ],
)
def test_each_way_to_state_an_uncertainty(fit, pattern, heading):
    content = lines("{};" + pattern, f"mode;{heading}\n", lambda f: f"{float(f):.3f}")
    found, expected = (
        json.loads(run[1])["summary"]
        for run in (
            fit(content.encode("cp1252")),
            fit(CLEAN, "--uncertainty=2MHz", "--format=json"),
        )
    )
    assert found == pytest.approx(expected, rel=1e-9, abs=0)
    assert "far beyond the stated uncertainty" in fit(content)[2]


def test_a_workbook_with_several_sheets(fit, tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Notes on the run"])
    for title, scale in (("warm", 1), ("cold", 1.003)):
        sheet = book.create_sheet(title)
        for row in [("Run 2",), (), (None, "Mode", "f (GHz)")] + [
            (None, m, float(f) * scale) for m, f in ROWS
        ]:
            sheet.append(row)
    book.save(tmp_path / "book.xlsx")
    content = (tmp_path / "book.xlsx").read_bytes()
    assert fit(content)[1] == fit(CLEAN)[1]
    assert "took the sheet 'warm'" in fit(content)[2]
    cold = json.loads(fit(content, "--sheet", "Cold", "--format", "json")[1])
    assert cold["rows"][0]["measured (Hz)"] == pytest.approx(9.443e9 * 1.003, rel=1e-15, abs=0)
    assert "'Sheet', 'warm', 'cold'" in fit(content, "--sheet", "hot")[2]


@pytest.mark.parametrize("form", ["table", "csv", "tsv", "json"])
def test_the_list_of_candidates_is_a_file_to_fit_once_edited(fit, form):
    listed = fit("peak (GHz)\n10.01\n12\n13.64\n14.4\n16.2\n", "--format", form)[1]
    assert "both oTE111 and eTM010; keep one row" in fit(listed)[2]
    edited = "".join(line for line in listed.splitlines(True) if "eTM010" not in line)
    rows = json.loads(fit(edited)[1])["rows"]
    assert [(row["mode"], row["measured (Hz)"]) for row in rows] == [
        ("eTE111", 10.01e9),
        ("eTE112", 13.64e9),
        ("oTE111", 14.4e9),
        ("eTE211", 16.2e9),
    ]
