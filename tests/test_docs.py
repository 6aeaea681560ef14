"""The manual's code samples and the examples run, and print what the manual says."""

import doctest
import inspect
import re
import runpy
import shutil

import pytest
from matplotlib import pyplot

import ellipcav as ec

from .support import PROJECT, run_python

PAGES = [PROJECT / "README.md", *sorted((PROJECT / "docs").glob("*.md"))]


def blocks(language):
    """The page and the text of each block of code."""
    return [
        pytest.param(text, id=f"{page.stem}-{index}")
        for page in PAGES
        for index, text in enumerate(
            re.findall(rf"```{language}\n(.*?)```", page.read_text(), re.S)
        )
    ]


@pytest.fixture(autouse=True)
def scratch_folder(tmp_path, monkeypatch):
    for table in (PROJECT / "examples").glob("*.csv"):
        shutil.copy(table, tmp_path)
    monkeypatch.chdir(tmp_path)
    yield
    pyplot.close("all")


@pytest.mark.parametrize(
    "page", [page for page in PAGES if ">>>" in page.read_text()], ids=lambda page: page.stem
)
def test_sessions(page):
    result = doctest.testfile(str(page), False, optionflags=doctest.ELLIPSIS, encoding="utf-8")
    assert result.attempted
    assert not result.failed


@pytest.mark.parametrize("text", blocks("console"))
def test_commands(text, command):
    for session in text.split("$ ellipcav ")[1:]:
        line, _, expected = session.partition("\n")
        status, out, err = command(line)
        assert (status, err) == (0, "")
        assert doctest.OutputChecker().check_output(expected, out, doctest.ELLIPSIS), out


@pytest.mark.parametrize("text", blocks("python"))
def test_scripts(text, tmp_path):
    """Each print is followed by what it must show."""
    (tmp_path / "sample.py").write_text(text)
    expected = re.findall(r"print\(.*\)  # (.*)", text)
    assert run_python("sample.py").splitlines() == expected != []


@pytest.mark.parametrize("text", blocks("cython"))
def test_cython_samples_translate(text, tmp_path):
    (tmp_path / "sample.pyx").write_text(text)
    run_python("-m", "cython", "-3", "sample.pyx")
    assert "cutoff_and_slope" in (tmp_path / "sample.c").read_text()


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r'(?:\]\(|src=")([^)"#]+)#?([^)"]*)', page.read_text()):
        assert (page.parent / target).exists(), target
        if anchor:
            assert f"# {anchor.replace('-', ' ')}\n" in (page.parent / target).read_text().lower()


def public_objects():
    for module in (ec, ec.mathieu, ec.plot):
        for name in module.__all__:
            if callable(value := getattr(module, name)):
                yield name, value
            if isinstance(value, type) and not issubclass(value, tuple | Warning):
                members = inspect.getmembers(value, inspect.isroutine)
                yield from ((f"{name}.{key}", each) for key, each in members if key[0] != "_")


@pytest.mark.filterwarnings("ignore:FigureCanvasAgg is non-interactive")
@pytest.mark.parametrize(
    ("name", "value"), [pytest.param(*pair, id=pair[0]) for pair in public_objects()]
)
def test_each_public_name_has_its_sections_and_an_example_that_runs(name, value):
    """doctest's own finder would pass over a name whose __module__ was rewritten."""
    text = inspect.getdoc(value)
    if not isinstance(value, type) and set(inspect.signature(value).parameters) - {"self"}:
        described = re.search(r"Parameters\n-+\n(.*?)\n\nReturns\n-+", text, re.S)[1]
        for parameter in set(inspect.signature(value).parameters) - {"self"}:
            assert re.search(rf"(?m)^(\*\*|\w+, )*{parameter}\b", described), parameter
    example = doctest.DocTestParser().get_doctest(text, {}, name, None, 0)
    result = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(example)
    assert (result.failed, result.attempted > 1) == (0, True)


def test_every_public_name_is_in_the_reference():
    listed = (PROJECT / "docs" / "api.md").read_text()
    for name in (*ec.__all__, *ec.mathieu.__all__, *ec.plot.__all__):
        assert re.search(rf"[`. ]{name}\b", listed), name


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("demo", "eTE111     10.032272179   9217.41"),
        ("highest_q", "oTE111, 1.500 GHz away"),
        ("even_field", "aspect 0.21, length 24.75 mm"),
        ("tolerances", "6.79 MHz (from the gradient: 6.78)"),
        ("fit_measurements", "1.78% rms"),
        ("trace_to_permittivity", "eps_r = 2.550, loss tangent = 6.0e-04"),
        ("superconductor", " 80.0    0.106        0.106"),
        ("stability_chart", "q = 0.70600, a = 0.23699"),
        ("widest_band", "up to 0.2 dB/m: aspect 0.311"),
    ],
)
def test_examples(name, expected, capsys):
    runpy.run_path(str(PROJECT / "examples" / f"{name}.py"), run_name="__main__")
    assert expected in capsys.readouterr().out


def test_the_paper_script_makes_the_figures_and_the_manuals_tables(tmp_path):
    run_python(PROJECT / "examples" / "paper.py", "output")
    assert len(list((tmp_path / "output").glob("figure-*.png"))) == 9
    for table in (tmp_path / "output" / "tables.md").read_text().split("\n\n")[:2]:
        assert table in (PROJECT / "docs" / "paper.md").read_text()
