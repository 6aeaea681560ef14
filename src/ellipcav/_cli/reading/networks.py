"""Touchstone files and CITIfiles.

The rules are those of the IBIS Open Forum's Touchstone File Format Specification, version 2.1.
scikit-rf's parser departs from it in ways that differ between its releases. So it is given the
numbers under a plain header of version 2, and any conversion to S is done afterwards.
"""

import io
import itertools
import math
import re
import warnings

import numpy as np

from ..._input.arrays import Array, Complexes
from ..._input.extras import import_extra
from .source import Contents, Source

_OPTION = rb"([kmg]?hz|[syzhg]|ri|ma|db|r([ \t]+[0-9.e+]+)+)"
_TOUCHSTONE = re.compile(rb"(?im)^\s*(#([ \t]*%b\b){3,5}\s*(!|$)|\[version\])" % _OPTION)
# For each port, +1 if the matrix gives its voltage and -1 if it gives its current.
_SIDES = {"z": [1], "y": [-1], "h": [1, -1], "g": [-1, 1]}
_CITI_PARTS = {"RI": ("re", "im"), "MAGANGLE": ("mag", "deg"), "DBANGLE": ("dB", "deg")}


def is_touchstone(contents: Contents, name: str) -> bool:
    is_named = re.search(r"(?i)\.[syzhg][0-9]+p$", name)
    return not contents.is_workbook and bool(
        is_named or _TOUCHSTONE.search(contents.data[:100_000])
    )


def is_citi(contents: Contents) -> bool:
    return bool(re.search(rb"(?im)^\s*CITIFILE\b", contents.data[:10_000]))


def _keyword(text: str, name: str) -> str:
    found = re.search(rf"\[{name}\]([^\[#]*)", text)
    return found[1].strip() if found else ""


def _version_1_points(text: str, source: Source) -> tuple[int, str]:
    """The number of ports, which the data show more surely than the name, and the data."""
    lines = [line for line in text.splitlines() if line.strip()]
    # A point starts with a frequency and pairs, and goes on in lines of pairs alone.
    counts = (len(line.split()) for line in lines[1:])
    count = len(lines[0].split()) + sum(itertools.takewhile(lambda n: n % 2 == 0, counts))
    ports = math.isqrt(count // 2)
    if (named := re.search(r"(?i)\.[a-z]([0-9]+)p$", source.name)) and int(named[1]) != ports:
        source.tell(f"read it as a {ports}-port file, as its data show, despite its name")
    # A two-port's noise parameters have five numbers, and start at a lower frequency.
    end = len(lines)
    while ports == 2 and end > 1 and len(lines[end - 1].split()) == 5:
        end -= 1
    if end < len(lines) and float(lines[end].split()[0]) <= float(lines[end - 1].split()[0]):
        del lines[end:]
    return ports, "\n".join(lines)


def _parse(text: str, source: Source) -> tuple[Array, Complexes]:
    parser = import_extra("skrf.io", "scikit-rf", "rf", "a Touchstone file").Touchstone
    options = "".join(re.findall(r"(?m)^\s*#(.*)", text)[:1])
    text = re.sub(r"(?m)^\s*#.*|(?s:\[begin information\].*?\[end information\])", "", text)
    ohms = re.search(r"\br\s+([0-9.e+\s]+)", options)
    chosen = {"[kmg]?hz": "ghz", "[syzhg]": "s", "ri|ma|db": "ma"}
    for word in options.replace(ohms[0] if ohms else "", " " * bool(ohms)).split():
        if not (keys := [key for key in chosen if re.fullmatch(key, word)]):
            raise ValueError(f"its option line has the unknown word {word[:20]!r}")
        chosen[keys[0]] = word
    unit, kind, form = chosen.values()
    if is_version_2 := "[version]" in text:
        ports, points = int(_keyword(text, "number of ports")), _keyword(text, "network data")
    else:
        ports, points = _version_1_points(text if "." in text else text.replace(",", "."), source)
    shape = _keyword(text, "matrix format") or "full"
    plain = io.StringIO(
        f"[Version] 2.0\n# {unit} s {form} r 50\n[Number of Ports] {ports}\n"
        f"[Matrix Format] {shape}\n[Network Data]\n{points}\n"
    )
    plain.name = "trace.ts"
    with warnings.catch_warnings(action="ignore"):
        parsed = parser(plain)  # skrf.Network would try to unpickle the file
    if len(parsed.f) != int(_keyword(text, "number of frequencies") or len(parsed.f)):
        raise ValueError("it has another number of frequencies than it states")
    if shape == "full":
        matrix = parsed.s_flat.reshape(-1, ports, ports)
        if ports == 2 and _keyword(text, "two-port data order") != "12_21":
            matrix = matrix.transpose(0, 2, 1)
    else:
        matrix = np.empty((len(parsed.f), ports, ports), complex)
        row, column = np.tril_indices(ports) if shape == "lower" else np.triu_indices(ports)
        matrix[:, row, column] = matrix[:, column, row] = parsed.s_flat
    if kind == "s":
        return parsed.f, matrix
    sides, one = np.resize(_SIDES[kind], ports), np.eye(ports)
    if is_version_2:  # version 1 is normalised already
        reference = _keyword(text, "reference") or (ohms[1] if ohms else "50")
        scale = np.array(reference.split(), float) ** (sides / 2)
        matrix = matrix / np.outer(scale, scale)
    return parsed.f, sides[:, None] * np.linalg.solve(matrix + one, matrix - one)


def read_touchstone(contents: Contents, source: Source) -> tuple[Array, Complexes]:
    """The frequencies, and the S matrix at each."""
    text = re.sub("!.*", "", re.sub("\r\n?", "\n", contents.data.decode())).lower()
    if not re.search(r"(?m)^\s*[0-9.]", text):
        raise ValueError("this Touchstone file holds no points")
    try:
        with np.errstate(all="ignore"):
            return _parse(text, source)
    except ModuleNotFoundError:
        raise
    except Exception as error:  # the parser documents none of its errors
        raise ValueError(
            f"this Touchstone file is damaged or cut short: {str(error)[:200]}"
        ) from None


def citi_cells(contents: Contents, source: Source) -> list[list[str]]:
    """The file as a table. scikit-rf reads neither a lone S21 nor a list of segments."""
    text = re.sub("\r\n?", "\n", contents.data.decode()).upper()
    text, *more = re.split(r"(?m)^\s*CITIFILE\b", text)[1:] or [""]
    if more:
        source.tell(f"read the first of its {len(more) + 1} packages")
    variables = re.findall(r"(?m)^\s*VAR\s+(\S+)\s+\S+\s+([0-9]+)", text)
    arrays = re.findall(r"(?m)^\s*DATA\s+(\S+)\s+(\S+)", text)
    blocks = [b.split("\n") for b in re.findall(r"(?ms)^\s*BEGIN\s+(.*?)\s+END\s*$", text)]
    axes = []
    for kind, listed in re.findall(r"(?s)(VAR|SEG)_LIST_BEGIN(.*?)\1_LIST_END", text):
        segments = re.findall(r"SEG\s+(\S+)\s+(\S+)\s+([0-9]{1,7})\b", listed)
        spread = (
            np.linspace(float(low), float(high), int(n)).tolist() for low, high, n in segments
        )
        axes.append(listed.split() if kind == "VAR" else list(map(str, itertools.chain(*spread))))
    sizes = [int(size) for _, size in variables]
    is_whole = axes and [*map(len, axes)] == sizes and arrays
    if not (is_whole and [*map(len, blocks)] == [math.prod(sizes)] * len(arrays)):
        raise ValueError("this CITIfile lacks its frequencies or its data, or is cut short")
    headings = ["frequency (Hz)" if name == "FREQ" else name for name, _ in variables]
    for name, form in arrays:
        headings += [f"{name} {part}" for part in _CITI_PARTS.get(form, [form])]
    rows = zip(itertools.product(*axes), *blocks, strict=True)
    return [headings, *([*point, *",".join(values).split(",")] for point, *values in rows)]
