"""Arrays in every form, the three methods, threads and interruption."""

import signal
import subprocess
import sys
import time

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import ellipcav as ec
from ellipcav._calls import calls

from .support import FAMILIES, needs_posix, random_roots

METHODS = ("auto", "direct", "interpolate")


def one_by_one(function, family, *arguments):
    return np.vectorize(
        lambda n, p, shape: function(family, int(n), int(p), float(shape)), otypes=[float]
    )(*arguments)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    "form",
    [
        lambda u: u[::-3],
        lambda u: u.astype(np.float32),
        lambda u: u.astype(">f8"),
        lambda u: np.ceil(3 * u).astype(np.int8),
        lambda u: u.reshape(50, -1).T,
        lambda u: np.broadcast_to(u[:40], (40, 40)),
        lambda u: np.frombuffer(b"." + u.tobytes(), offset=1),
        lambda u: np.full(1500, u[0]),
        lambda u: u[0] * (1 + 2e-16 * np.arange(1500)),
        lambda u: u[:9].tolist(),
        lambda u: u[:1],
        lambda u: u[:0].reshape(0, 3),
    ],
)
def test_any_array_gives_what_its_elements_give(form, method, rng):
    u0 = form(rng.uniform(0.05, 2.0, 3000))
    found = ec.root("oTE", 3, 2, u0, method=method)
    assert found.shape == np.shape(u0)
    assert_allclose(found, one_by_one(ec.root, "oTE", 3, 2, u0), rtol=2e-14)


@pytest.mark.parametrize("u0", [np.array(0.5), np.float32(0.5), np.float64(0.5)])
def test_scalars_in_give_a_scalar_out(u0):
    found = ec.root("eTM", np.int64(2), 1.0, u0)
    assert type(found) is float
    assert found == ec.root("eTM", 2, 1, 0.5)
    assert [type(field) for field in ec.solve("eTM", np.int8(2), 1, u0)] == [float] * 4 + [
        int,
        bool,
    ]


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("points", [5, 1300])
def test_modes_broadcast_against_a_grid(method, points, rng):
    n, p = np.arange(3)[:, None], np.array([1, 4])
    aspect = rng.uniform(0.3, 1, (points, 1, 2))
    found = ec.cutoff("eTE", n, p, aspect, method=method)
    assert_allclose(found, one_by_one(ec.cutoff, "eTE", n, p, aspect), rtol=1e-14)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(("size", "thinnest"), [(20, 0.5), (5000, 0.5), (5000, 1e-3)])
def test_nan_spoils_its_own_element_alone(method, size, thinnest, rng):
    aspect = thinnest ** rng.random(size)
    missing = rng.random(size) < 0.2
    aspect[missing] = np.copysign(np.nan, rng.normal(size=missing.sum()))
    solution = ec.solve("eTM", 1, 2, aspect, method=method)
    assert_array_equal(solution.converged, ~missing)
    assert_array_equal(np.isnan(solution.slope), missing)
    assert_array_equal(np.isnan(ec.root("eTM", 1, 2, aspect, method=method)), missing)
    assert_allclose(solution.kc_a[~missing], ec.cutoff("eTM", 1, 2, aspect[~missing]), rtol=1e-14)


def test_nan_in_any_argument():
    assert np.isnan(ec.root("eTE", 1, 1, np.nan))
    assert np.isnan(ec.cutoff("eTE", 1, 1, np.full(2000, np.nan))).all()
    assert_array_equal(np.isnan(ec.cutoff("eTE", [1, np.nan, 2], [1, 1, np.nan], 0.5)), [0, 1, 1])
    assert_array_equal(np.isnan(ec.cutoff("eTE", 1, 1, np.ma.array([0.5, 7], mask=[0, 1]))), [0, 1])


@pytest.mark.parametrize("family", FAMILIES)
def test_a_call_s_own_atlas_is_as_good_as_cold_starts(family, rng):
    for n, p, low in zip(*random_roots(rng, family, 8, 150, 60, 1e-3), strict=True):
        aspect = np.append(low ** rng.random(3000), [low, 1.0])
        cold = ec.solve(family, n, p, aspect[-200:])
        cold_walls = np.array(ec.wall_integrals(family, n, p, aspect[-200:]))
        for method in ("direct", "interpolate"):
            found = ec.solve(family, n, p, aspect, method=method)
            assert_allclose(found.kc_a[-200:], cold.kc_a, rtol=1e-14)
            assert np.all(abs(found.slope[-200:] - cold.slope) < 1e-11 * cold.kc_a / aspect[-200:])
        walls = np.array(ec.wall_integrals(family, n, p, aspect))[:, -200:]
        assert np.all(abs(walls - cold_walls) < 1e-11 * (cold_walls + cold.kc_a**2))


def test_a_boundary_layer_at_the_circle_is_not_smoothed_over():
    """For large p, q changes by 1 within 1e-7 of the circle, which no cell can follow."""
    aspect = np.append(np.linspace(0.5, 1, 1500), 1 - np.geomspace(1e-9, 1e-2, 40))
    found = ec.cutoff("eTM", 1, 1000, aspect, method="interpolate")[-40:]
    assert_allclose(found, one_by_one(ec.cutoff, "eTM", 1, 1000, aspect[-40:]), rtol=1e-14)


def test_direct_takes_one_newton_step_a_point_and_interpolation_none():
    aspect = np.linspace(0.3, 0.9, 5000)
    assert set(ec.solve("eTE", 2, 1, aspect, method="direct").iterations) == {1}
    assert set(ec.solve("eTE", 2, 1, aspect).iterations) == {0}


@pytest.mark.parametrize("method", METHODS)
def test_results_do_not_depend_on_workers_or_earlier_calls(method, rng):
    aspect, n = rng.uniform(0.02, 1, 40_000), rng.integers(1, 9, 40_000)

    def results(workers):
        options = {"method": method, "workers": workers}
        return [
            ec.root("oTM", 3, 2, aspect, **options),
            ec.cutoff("eTE", n[:5000], 2, aspect[:5000], **options),
            *ec.wall_integrals("eTE", 2, 1, aspect, **options),
            ec.Cavity(1.0, aspect, 2.0).quality_factor("eTE112", **options),
        ]

    first = results(1)
    for workers in (2, 3, -1, 1):
        for expected, found in zip(first, results(workers), strict=True):
            assert_array_equal(found, expected)


@needs_posix
@pytest.mark.parametrize(
    "call",
    [
        "ec.cutoff('oTM', 2000 - np.arange(10**6) % 997, 900 + np.arange(10**6) % 101, 0.02)",
        "ec.wall_integrals('oTM', np.arange(1000, 2000)[:, None], range(1, 999), 0.02, workers=2)",
        "ec.wall_integrals('oTM', 2000, range(900, 999), np.geomspace([0.02], [1], 10**5))",
        "ec.mathieu.mc(2000, np.linspace(1e9, 1e10, 10**6), 0.01, kind=2)",
        "ec.eigenfunction('oTM', 2000, 900, 0.02, np.linspace(0, 1, 10**7), 0)",
    ],
)
def test_ctrl_c_stops_a_call_that_would_run_for_many_minutes(call):
    script = (
        "import signal, numpy as np, ellipcav as ec\n"
        f"signal.signal(signal.SIGINT, signal.default_int_handler); print(flush=True); {call}"
    )
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, "-c", script], **pipes) as process:
        try:
            process.stdout.readline()
            time.sleep(0.7)
            process.send_signal(signal.SIGINT)
            assert process.communicate(timeout=30)[1].endswith("KeyboardInterrupt\n")
        finally:
            process.kill()


@pytest.mark.parametrize("aspect", [0.5, np.linspace(0.3, 0.9, 9)])
def test_a_root_that_does_not_converge_is_an_error_or_nan(aspect):
    """No root is known to fail, so allow the search too few steps."""
    call = "oTM", 3, 2, aspect, calls.FROM_ASPECT, (calls.KC_A, calls.ITERATIONS), "auto", 1
    with pytest.raises(
        RuntimeError, match=r"oTM with n = 3, p = 2 at aspect = 0\.\d+ did not converge"
    ):
        calls.roots(*call, step_limit=1)
    x, steps = calls.roots(*call, tolerate_failure=True, step_limit=1)
    assert (np.isnan(x).all(), np.any(steps)) == (True, False)


@pytest.mark.parametrize("size", [1, 2, 3, 7, 150, 400, 1023, 1025, 3999, 4001, 70_000])
def test_every_size_of_call_gives_the_same_numbers(size, rng):
    """Each size takes another way: one point, part of a vector, or several blocks."""
    b, some = rng.uniform(0.3, 1.6, size), rng.integers(size, size=20)
    sweep = ec.Cavity(1.0, b, 2.0)
    assert_allclose(
        ec.root("oTM", 3, 2, b)[some], one_by_one(ec.root, "oTM", 3, 2, b[some]), rtol=8e-15
    )
    for name, tolerance in (("frequency", 3e-15), ("quality_factor", 1e-13)):
        expected = [getattr(sweep.replace(b=each), name)("eTE112") for each in b[some]]
        assert_allclose(getattr(sweep, name)("eTE112")[some], expected, rtol=tolerance)


def test_strides_of_every_kind_are_read_in_order(rng):
    for _ in range(40):
        shape = rng.integers(1, 9, rng.integers(1, 5))
        q, v = (
            rng.uniform(0, 2, np.where(rng.random(shape.size) < 0.7, shape, 1)[::-1]).T[::-1]
            for _ in range(2)
        )
        dense = [np.ascontiguousarray(each) for each in np.broadcast_arrays(q, v[0])]
        assert_allclose(ec.mathieu.ce(2, q, v[0]), ec.mathieu.ce(2, *dense), rtol=0, atol=1e-14)
