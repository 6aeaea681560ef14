"""The Cython includes share one namespace, so only their order can keep the layers apart."""

import re

import pytest

from .support import PROJECT

SOURCE = PROJECT / "src" / "_mathieu"
FOLDERS = ["", "simd", "series", "roots", "modes", "atlas", "loops", "calls", "samples"]
MODULES = ["kernels.pyx", "calls.pyx", "loading.pyx"]


def code_of(name):
    """Without comments, docstrings and the names of members."""
    text = re.sub(r"/\*.*?\*/|#(?!define).*?$", "", (SOURCE / name).read_text(), flags=re.S | re.M)
    return re.sub(r'"""(?!\s*#define).*?"""(?=\n(?!    const double))|\.\w+', " ", text, flags=re.S)


def defined_in(code):
    functions = re.findall(r"(?m)^c?p?def (?:[\w*]+ )*(\w+)\(", code)
    types = re.findall(r"(?m)^cdef (?:struct|class) (\w+)", code)
    enums = " ".join(re.findall(r"(?m)^cp?def enum:\n((?:    .*\n)+)", code))
    constants = re.findall(r"#define (\w+)", code) + re.findall(r"(?m)(?:^ +|, )([A-Z_]+)\b", enums)
    return {*functions, *types, *constants}


def includes_of(module):
    return re.findall(r'(?m)^include "(.*)"', (SOURCE / module).read_text())


@pytest.mark.parametrize("module", MODULES)
def test_no_include_uses_a_later_one(module):
    names = includes_of(module)
    layers = [FOLDERS.index(name.rpartition("/")[0]) for name in names]
    assert layers == sorted(layers)
    codes = list(map(code_of, names))
    assert all(map(defined_in, codes))
    for index, code in enumerate(codes):
        # A function counts where it is called, since a local variable may have its name.
        used = set(re.findall(r"\b[A-Z]\w*|(?<!\*)\b\w+(?=\()", code))
        assert not used & set().union(*map(defined_in, codes[index + 1 :])), names[index]


def test_every_include_is_used():
    files = {path.relative_to(SOURCE).as_posix() for path in SOURCE.rglob("*.pxi")}
    assert files == {name for module in MODULES for name in includes_of(module)}
