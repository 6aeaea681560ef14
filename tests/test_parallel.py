"""Calls from threads, forked children, optimisers' pools and a Dask cluster."""

import pickle
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from scipy import optimize

import ellipcav as ec

from .support import needs_posix, run_python


def mixed_work(seed):
    aspect = np.random.default_rng(seed).uniform(0.1, 1, 3000)
    cavity = ec.Cavity(1.0, aspect[0], 2.0)
    return np.concatenate(
        [
            ec.cutoff("eTE", seed, 2, aspect, method="direct", workers=2),
            ec.mathieu.mc(seed, 30 * aspect[:200], 0.3, kind=2),
            cavity.spectrum(count=50).quality_factor,
            cavity.quality_factor_gradient("oTM111"),
        ]
    )


def test_many_threads_at_once():
    with ThreadPoolExecutor(8) as pool:
        assert_array_equal(list(pool.map(mixed_work, range(32))), list(map(mixed_work, range(32))))


@needs_posix
def test_after_a_fork():
    script = """
import multiprocessing, numpy as np, ellipcav as ec
def work(_):
    return ec.root("eTE", 1, 1, np.linspace(0.3, 1, 50_000), method="direct", workers=2).sum()
before = work(0)
with multiprocessing.get_context("fork").Pool(2) as pool:
    print(pool.map(work, range(4)) == [before] * 4)
"""
    assert run_python("-c", script) == "True\n"


def test_objects_and_results_pickle(cavity):
    sample = ec.Sample((1e-3, 1e-3, 1e-3))
    for original in (
        cavity,
        cavity.replace(b=[1e-3, 2e-3], wall=1e6),
        ec.Waveguide(1, 2, eps_r=3),
        sample,
        ec.root,
        ec.solve("eTE", 1, 1, 0.5),
        cavity.losses("eTE111"),
        cavity.sample_fields("eTE111", sample),
        ec.nearest_mode(cavity, "eTE111"),
        ec.crossings(cavity, "eTE112", (0.5, 1)),
    ):
        assert pickle.loads(pickle.dumps(original)) == original


@pytest.mark.parametrize("options", ["workers=2", "vectorized=True"])
def test_differential_evolution(options, tmp_path):
    script = tmp_path / "search.py"
    script.write_text(f"""
from scipy import optimize
import ellipcav as ec
def miss(sizes):
    cavity = ec.Cavity(sizes[0], sizes[1], 28e-3)
    targets = ("eTE111", 10.032272179e9), ("TM010", 14.634230754e9)
    return sum(abs(cavity.frequency(mode) / f - 1) for mode, f in targets)
if __name__ == "__main__":
    bounds = [(9e-3, 14e-3), (3e-3, 9e-3)]
    settings = dict(seed=1, atol=1e-8, polish=False, updating="deferred", {options})
    print(*optimize.differential_evolution(miss, bounds, **settings).x)
""")
    assert list(map(float, run_python(script).split())) == pytest.approx(
        [10.5e-3, 6.5e-3], rel=1e-6, abs=0
    )


def test_a_gradient_method_finds_the_same_cavity(cavity):
    target = cavity.frequency("eTM010")
    found = optimize.newton(
        lambda b: cavity.replace(b=b).frequency("eTM010") - target,
        5e-3,
        lambda b: cavity.replace(b=b).frequency_gradient("eTM010")[1],
        tol=1e-15,
    )
    assert found == pytest.approx(cavity.b, rel=1e-13, abs=0)


def test_a_chunked_sweep_on_a_dask_cluster(tmp_path):
    script = tmp_path / "cluster.py"
    script.write_text("""
import dask.array as da, numpy as np, ellipcav as ec
from dask.distributed import Client, LocalCluster
def quality(b):
    return ec.Cavity(10.5e-3, b, 28e-3).quality_factor("eTE111")
if __name__ == "__main__":
    local = dict(host="127.0.0.1", dashboard_address="127.0.0.1:0")
    with LocalCluster(n_workers=2, threads_per_worker=1, **local) as cluster, Client(cluster):
        b = da.linspace(3e-3, 10e-3, 400_000, chunks=50_000)
        chunked = b.map_blocks(quality, meta=np.empty(0)).compute()
        print(np.abs(chunked / quality(b.compute()) - 1).max())
""")
    assert float(run_python(script, cwd=tmp_path)) < 1e-12
