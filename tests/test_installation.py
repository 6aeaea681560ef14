"""What an installed package offers besides its Python functions."""

import os
import subprocess
import sys
from importlib import machinery, metadata
from pathlib import Path

import pytest

import ellipcav as ec
from ellipcav import _kernels

from .support import run_python

DOWNSTREAM = """
from ellipcav cimport cython_api as ec

def ask(int family, int n, int p, double shape):
    cdef double q, x, same_x, slope
    cdef ec.Status[3] status
    with nogil:
        status[0] = ec.root(<ec.Family>family, n, p, shape, &q)
        status[1] = ec.cutoff(<ec.Family>family, n, p, shape, &x)
        status[2] = ec.cutoff_and_slope(<ec.Family>family, n, p, shape, &same_x, &slope)
    return {<int>status[i] for i in range(3)}, q, x, same_x, slope

def figures(int m, double a, double b, double length, double conductivity):
    cdef double hertz, quality
    cdef ec.Status[2] status
    with nogil:
        status[0] = ec.frequency(ec.EVEN_TE, 1, 1, m, a, b, length, &hertz)
        status[1] = ec.quality_factor(ec.EVEN_TE, 1, 1, m, a, b, length, conductivity, &quality)
    return <int>status[0], <int>status[1], hertz, quality

ODD_TM, OK, DOMAIN_ERROR = <int>ec.ODD_TM, <int>ec.OK, <int>ec.DOMAIN_ERROR
"""


def test_a_downstream_extension_calls_the_kernels(tmp_path):
    (tmp_path / "downstream.pyx").write_text(DOWNSTREAM)
    run_python(
        "-m", "Cython.Build.Cythonize", "-3", "-i", "downstream.pyx", cwd=tmp_path, CFLAGS="-O0"
    )
    script = """
import math, downstream as d, ellipcav as ec
root = "oTM", 3, 2, 0.6
x, slope = ec.cutoff(*root), ec.solve(*root).slope
assert d.ask(d.ODD_TM, *root[1:]) == ({d.OK}, ec.root(*root), x, x, slope)
for bad in (3, 0, 1, 0.5), (4, 1, 1, 0.5), (0, 1, 0, 0.5), (0, 1, 1, math.nan), (2, 0, 900, 1e-3):
    status, *values = d.ask(*bad)
    assert status == {d.DOMAIN_ERROR} and all(map(math.isnan, values)), bad
*status, hertz, quality = d.figures(1, 6.5e-3, 10.5e-3, 28e-3, 5.8e7)
assert (status, round(hertz), round(quality, 2)) == ([d.OK] * 2, 10032272179, 9217.41)
for bad in (0, 1, 1, 1, 1), (1, -1, -1, 1, 1), (1, 1, 1e-5, 1, 1), (1, 1, 1, 1, 0):
    assert d.figures(*bad)[1] == d.DOMAIN_ERROR and math.isnan(d.figures(*bad)[3]), bad
print("done")
"""
    assert run_python("-c", script, cwd=tmp_path) == "done\n"


def test_importing_loads_no_plotting_or_optimisation():
    script = "import sys, ellipcav; print(*{name.split('.')[0] for name in sys.modules})"
    assert not {"matplotlib", "openpyxl", "scipy", "tqdm"} & set(run_python("-c", script).split())


def test_types_ship_for_every_compiled_module():
    folder = Path(ec.__file__).parent
    compiled = list(folder.rglob("*" + machinery.EXTENSION_SUFFIXES[0]))
    assert (folder / "py.typed").exists()
    assert len(compiled) >= 4
    assert all(path.with_name(path.name.split(".")[0] + ".pyi").exists() for path in compiled)


def test_the_version_is_the_distributions():
    assert ec.__version__ == metadata.version("ellipcav")


@pytest.mark.parametrize("name", _kernels.AVAILABLE)
def test_the_environment_chooses_the_instruction_set(name):
    printed = run_python("-c", "import ellipcav; ellipcav.show_config()", ELLIPCAV_SIMD=name)
    assert f"instruction set: {name} " in printed


def test_an_unknown_instruction_set_is_refused():
    environment = os.environ | {"ELLIPCAV_SIMD": "mmx"}
    done = subprocess.run(
        [sys.executable, "-c", "import ellipcav"], env=environment, capture_output=True, text=True
    )
    assert "ELLIPCAV_SIMD='mmx'" in done.stderr
    assert "baseline" in done.stderr
