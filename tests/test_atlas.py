"""The atlas against cold starts of the solver, and whatever might make it depend on its history."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import ellipcav as ec
from ellipcav._calls import calls

from .support import FAMILIES, UNDER_ASAN, needs_posix, run_python

PRELUDE = """
import hashlib, os, signal, sys, threading, numpy as np, ellipcav as ec
from ellipcav._calls import calls
rng = np.random.default_rng(0)
aspect, n, p = 0.02 ** rng.random(3000), rng.integers(1, 6, 3000), rng.integers(1, 3, 3000)
one = ec.Cavity(1.0, 0.61, 2.0)
QUESTIONS = [
    lambda **k: ec.cutoff("eTE", n, p, aspect, **k),
    lambda **k: ec.cutoff("eTE", 2, 1, aspect, method="direct", **k),
    lambda **k: ec.root("oTM", 3, 2, 3 * aspect, **k),
    lambda **k: ec.cutoff("eTM", 45, 12, 0.9 + aspect / 10, **k),
    lambda **k: ec.Cavity(1.0, aspect, 2.0).quality_factor_gradient("eTE112", **k),
    lambda **k: [ec.cutoff("eTE", 2, 1, each) for each in aspect[:50].tolist()],
    lambda **k: [one.quality_factor("eTE112"), ec.nearest_mode(one, "eTE112").gap],
    lambda **k: one.spectrum(count=30).quality_factor,
]
def answers(order=range(len(QUESTIONS)), **options):
    found = {i: np.array(QUESTIONS[i](**options)).tobytes() for i in order}
    return hashlib.sha256(b"".join(found[i] for i in sorted(found))).hexdigest()
"""


def in_a_new_process(script):
    return run_python("-c", PRELUDE + script).split()


@pytest.fixture(scope="module")
def first_answers():
    (digest,) = in_a_new_process("print(answers())")
    return digest


def cold_start(family, n, p, shape, coordinate, *quantities):
    return calls.roots(family, n, p, shape, coordinate, quantities, step_limit=150)


def beside_every_edge(low, high):
    """The first and the last number of each cell."""
    edges = np.ldexp(np.arange(64, 128)[:, None], np.arange(-20, -4)).ravel()
    edges = edges[(low <= edges) & (edges <= high)]
    return np.concatenate([edges, np.nextafter(edges, 0)])


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize(("n", "p"), [(1, 1), (2, 5), (10, 2), (20, 8)])
def test_it_has_the_solver_s_digits_at_every_edge_and_near_the_circle(family, n, p):
    aspect = np.append(beside_every_edge(1.5e-4, 1), 1 - np.geomspace(1e-16, 0.05, 300))
    x, slope = cold_start(family, n, p, aspect, calls.FROM_ASPECT, calls.KC_A, calls.SLOPE)
    found = ec.solve(family, n, p, aspect)
    assert not found.iterations.any()
    assert_allclose(found.kc_a, x, rtol=4e-15)
    assert np.all(abs(found.slope - slope) < 2e-13 * (abs(slope) + x / aspect))
    u0 = beside_every_edge(1.5e-4, 4)
    q = cold_start(family, n, p, u0, calls.FROM_U0, calls.Q)
    assert_allclose(ec.root(family, n, p, u0), q, rtol=6e-15)


@pytest.mark.parametrize("family", FAMILIES)
def test_wall_integrals_have_the_solver_s_digits(family):
    aspect = np.append(beside_every_edge(1e-3, 1)[::3], 1 - np.geomspace(1e-16, 0.05, 100))
    x, *walls = cold_start(
        family,
        4,
        3,
        aspect,
        calls.FROM_ASPECT,
        calls.KC_A,
        *range(calls.WALL_VALUE, calls.WALL_NORMAL + 1),
    )
    usual = np.array([np.ones_like(x), x * x, x * x]) / aspect
    assert np.all(
        abs(np.array(ec.wall_integrals(family, 4, 3, aspect)) - walls) < 2e-13 * (walls + usual)
    )


def test_one_point_has_the_bits_that_it_has_in_an_array(rng):
    b, n = 0.01 ** rng.random(203), rng.integers(1, 21, 203)
    assert_array_equal(ec.root("oTE", 3, 2, b), [ec.root("oTE", 3, 2, each) for each in b.tolist()])
    assert_array_equal(
        ec.cutoff("eTM", n, 1, b),
        [ec.cutoff("eTM", int(i), 1, j) for i, j in zip(n, b, strict=True)],
    )


def test_direct_runs_newton_where_the_atlas_has_the_answer(rng):
    aspect = rng.uniform(0.1, 1, 100)
    assert not ec.solve("oTM", 3, 2, aspect).iterations.any()
    assert ec.solve("oTM", 3, 2, aspect, method="direct").iterations.all()
    assert ec.solve("oTM", 3, 2, 0.5, method="direct").iterations


@pytest.mark.parametrize(
    "script",
    [
        "print(answers(range(len(QUESTIONS))[::-1]), answers())",
        "print(answers(workers=3), answers(workers=2))",
        "one.spectrum(count=500); ec.solve('eTE', n, p, aspect); print(answers())",
        "calls.limit_kept_pages(0); print(answers()); assert calls.kept_bytes() == 0",
        "calls.limit_kept_pages(40); print(answers(), answers())",
    ],
    ids=["order", "workers", "earlier calls", "no room", "little room"],
)
def test_no_bit_depends_on_history(script, first_answers):
    assert set(in_a_new_process(script)) == {first_answers}


def test_threads_may_race_for_the_same_cells(first_answers):
    *digests, kept = in_a_new_process("""
start, found = threading.Barrier(6), []
race = lambda: (start.wait(), found.append(answers()))
threads = [threading.Thread(target=race) for _ in range(6)]
[each.start() for each in threads], [each.join() for each in threads]
print(*found, calls.kept_bytes())
""")
    assert digests == 6 * [first_answers]
    assert in_a_new_process("answers(); print(calls.kept_bytes())") == [kept]


BUILDER = """
def build():
    ec.wall_integrals("eTE", np.arange(1, 21)[:, None, None], np.arange(1, 8)[:, None], aspect / 20)
"""


@needs_posix
@pytest.mark.skipif(
    UNDER_ASAN,
    reason="AddressSanitizer's allocator can stay locked in the child of a threaded process",
)
def test_a_child_forked_in_mid_build_has_a_sound_atlas(first_answers):
    printed = in_a_new_process(f"""{BUILDER}
builder = threading.Thread(target=build, daemon=True)
builder.start()
while calls.kept_bytes() < 50_000:
    pass
if os.fork() == 0:
    print(answers(), flush=True)
    os._exit(0)
print(builder.is_alive(), flush=True)
os._exit(os.wait()[1] != 0)
""")
    assert set(printed) == {"True", first_answers}


@needs_posix
def test_ctrl_c_in_mid_build_leaves_a_sound_atlas(first_answers):
    printed = in_a_new_process(f"""{BUILDER}
def interrupt():
    while calls.kept_bytes() < 50_000:
        pass
    os.kill(os.getpid(), signal.SIGINT)
signal.signal(signal.SIGINT, signal.default_int_handler)
try:
    threading.Thread(target=interrupt).start()
    build()
except KeyboardInterrupt:
    print(calls.kept_bytes() < 10**7, answers())
""")
    assert printed == ["True", first_answers]


def test_import_builds_nothing_and_a_full_atlas_stays_under_64_mb():
    at_import, full, fuller = in_a_new_process("""
print(calls.kept_bytes())
calls.limit_kept_pages(100)
for _ in range(2):
    for each in rng.uniform(0.3, 1, 150).tolist():
        ec.cutoff("eTM", int(rng.integers(21)), int(rng.integers(1, 9)), each)
    print(calls.kept_bytes())
""")
    assert (at_import, full) == ("0", fuller)
    links = 8 * 65 * 4 * calls.QUANTITY_COUNT * calls.KEPT_ORDERS * calls.KEPT_RANKS
    assert int(full) / 100 * calls.KEPT_PAGES + links < 64e6
