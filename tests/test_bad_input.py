"""Each refusal names the argument, and no input gives a crash or a silent wrong number."""

import re
import sys
import traceback
from pathlib import Path

import numpy as np
import pytest

import ellipcav as ec
from ellipcav import mathieu as m

from .support import UNDER_ASAN, run_python

CAVITY, GUIDE = ec.Cavity(0.0105, 0.0065, 0.028), ec.Waveguide(0.0105, 0.0065)
SAMPLE = ec.Sample((1e-3, 1e-3, 1e-3))
TARGETS = {label: CAVITY.frequency(label) for label in ("eTE111", "oTE111", "eTM010", "eTE112")}


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: ec.root("oTE", 0, 1, 1.0), "oTE needs n >= 1"),
        (lambda: ec.root("eTE", 1, 0, 1.0), "p = 0 is outside the limits 1 <= p <= 1000"),
        (lambda: ec.root("eTE", [1, 1.5], 1, 1.0), "n = 1.5 must be a whole number"),
        (lambda: ec.root("eTE", 1, 1, -1.0), "u0 = -1 is outside"),
        (lambda: ec.root("TE", 1, 1, 1.0), "eTE, oTE, eTM, oTM"),
        (lambda: ec.root("eTE", 1, 1, 1.0, method="fast"), "method = 'fast'"),
        (lambda: ec.root("eTE", 1, 1, 1.0, workers=0), "workers = 0"),
        (lambda: ec.root("eTE", [1, 2], 1, [1, 2, 3]), "n (2,), u0 (3,)"),
        (lambda: ec.cutoff("eTE", 1, 1, [0.5, 1.5]), "aspect = 1.5"),
        (
            lambda: ec.cutoff("eTM", 0, 1000, 1e-4),
            "p = 1000 at aspect = 0.0001 lies past the limit q <= 1e+10",
        ),
        (lambda: ec.solve("eTM", 0, [1, 7], 1e-4), "p = 7"),
        (lambda: ec.cutoff("eTM", 0, 100, np.linspace(1e-3, 1, 5000)), "q <= 1e+10"),
        (lambda: ec.eigenfunction("eTM", 0, 7, 1e-4, 0, 0), "q <= 1e+10"),
        (lambda: ec.Cavity(1, 1e-4, 1).frequency("eTM070"), "q <= 1e+10"),
        (lambda: ec.Cavity(1, 0, 1), "b = 0 is outside"),
        (lambda: ec.Cavity(1, 1, [1, -2]), "length = -2"),
        (lambda: ec.Cavity(np.nan, 1, 1), "a = nan"),
        (lambda: ec.Cavity([1, 2], [1, 1e-5], 1), "aspect of 5e-06"),
        (lambda: ec.Cavity(1, 1, 1, wall="wood"), "copper"),
        (lambda: CAVITY.frequency("eTE11"), "lacks m"),
        (lambda: CAVITY.spectrum(count=2_000_001), "count <= 2000000"),
        (lambda: CAVITY.spectrum(f_min=2e9, f_max=1e9), "f_min = 2e+09"),
        (lambda: CAVITY.replace(b=[1e-3, 2e-3]).spectrum(count=1), "single Cavity"),
        (lambda: CAVITY.replace(b=CAVITY.a).elliptic_fields("eTE111", 1, 1, 0), "circle"),
        (
            lambda: CAVITY.replace(loss_tangent=1e-3).surface_resistance("eTE111", 2000),
            "measured_q = 2000",
        ),
        (lambda: GUIDE.cutoff_frequency("eTE111"), "write eTE11"),
        (lambda: GUIDE.attenuation("eTE11", 0), "frequency = 0"),
        (lambda: m.se(0, 1, 1), "order n = 0"),
        (lambda: m.ce(1, 1, 1, dv=2), "dv = 2"),
        (lambda: m.mc(1, 0, 1, kind=2), "q = 0"),
        (lambda: m.mc(1, [0, 1e-310], 1), "q = 9.99999999999997e-311"),
        (lambda: m.mc(1, 1, -351, kind=2), "u = -351"),
        (lambda: m.mc(1, 1, 1, kind=5), "kind = 5 must be 1, 2, 3 or 4"),
        (lambda: m.mc(1, 0, 1, kind=3), "q = 0"),
        (lambda: m.mc(1, [1, 2], [1, 2, 3]), "q (2,), u (3,)"),
        (lambda: m.characteristic(-2000.5, 1), "nu = -2000.5 is outside the limits -2000 <="),
        (lambda: m.characteristic(0.5, 2e10), "q = 20000000000"),
        (lambda: m.exponent([0, -2e11], 1), "a = -200000000000 is outside the limits -1e+11"),
        (lambda: m.exponent(0, np.inf), "q = inf"),
        (lambda: m.mc_zero(1, 0, 1), "q = 0 is outside"),
        (lambda: m.mc_zero(1, 1, 0), "p = 0 is outside the limits 1 <= p <= 1000"),
        (lambda: m.mc_zero(1, 1, [1, 1.5]), "p = 1.5 must be a whole number"),
        (lambda: m.ms_zero(0, 1, 1), "order n = 0"),
        (lambda: m.ce_zeros(2.5, 1), "order n = 2.5"),
        (lambda: m.se_zeros(0, 1), "order n = 0"),
        (lambda: m.se_zeros(2000, np.ones(500_001)), "500,001 lists of 2,000 zeros"),
        (lambda: m.mc(1, [1, 1e4], 33), "u = 33 with q = 10000"),
    ],
)
def test_value_errors(call, message):
    with pytest.raises(ValueError, match=re.escape(message)):
        call()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: ec.Cavity(1 + 1j, 1, 1), "a must be a real number"),
        (lambda: ec.Cavity("10mm", 1, 1), "a must be a real number"),
        (lambda: ec.root("eTE", True, 1, 1.0), "n must be a real number"),
        (lambda: ec.root("eTE", 1, 1, 1.0, workers=1.0), "workers must be an integer"),
        (lambda: m.mc(1, 1, 1j), "u must be a real number"),
        (lambda: m.exponent(1j, 1), "a must be a real number"),
        (lambda: CAVITY.frequency(111), "label such as"),
        (lambda: CAVITY.spectrum(), "f_max="),
        (lambda: ec.nearest_mode(GUIDE, "eTE111"), "must be a Cavity"),
    ],
)
def test_type_errors(call, message):
    with pytest.raises(TypeError, match=message):
        call()


def spectrum_values(tube, **band):
    return tube.spectrum(**band).frequency


def both(*names):
    return [getattr(m, name) for name in names]


# Each public function, with sound arguments for it.
CALLS = [
    *((f, ("eTE", 2, 3, 0.5)) for f in (ec.root, ec.cutoff, ec.solve, ec.wall_integrals)),
    (ec.eigenfunction, ("oTM", 2, 3, 0.5, 0.1, 0.0)),
    *(
        (f, (3, 5.0))
        for f in both("characteristic_a", "characteristic_b", "ce_coefficients", "se_coefficients")
    ),
    *((f, (3, 5.0, 0.5)) for f in both("ce", "se", "mc", "ms", "modified_ce", "modified_se")),
    (lambda n, q, u, dq, kind: m.ms(n, q, u, du=1, dq=dq, kind=kind), (3, 5.0, 0.5, 1, 2)),
    *((f, (3, 5.0)) for f in both("characteristic", "exponent", "ce_zeros", "se_zeros")),
    (m.characteristic, (2.5, 5.0)),
    (lambda n, q, p, du: m.mc_zero(n, q, p, du=du), (3, 5.0, 1, 1)),
    (lambda n, q, u: m.modified_ce(n, q, u, dq=1), (3, 5.0, 0.5)),
    (lambda *indices: ec.Mode(*indices).n, ("eTE", 1, 1, 1)),
    (lambda *sizes: ec.Cavity(*sizes).quality_factor_gradient("oTE111"), (1.0, 0.5, 2.0)),
    (lambda *sizes: ec.Cavity.from_u0(*sizes).frequency_gradient("eTM010"), (1.0, 0.5, 2.0)),
    (lambda *sizes: spectrum_values(ec.Cavity(*sizes), count=3), (1.0, 0.5, 2.0)),
    (lambda *sizes: ec.nearest_mode(ec.Cavity(*sizes), "eTE111").gap, (1.0, 0.5, 2.0)),
    (
        lambda wall, eps, mu, loss: CAVITY.replace(
            wall=wall, eps_r=eps, mu_r=mu, loss_tangent=loss
        ).losses("eTE111"),
        (1e7, 2.0, 1.0, 1e-4),
    ),
    (lambda low, high: spectrum_values(CAVITY, f_min=low, f_max=high), (1e10, 2e10)),
    (lambda low, count: spectrum_values(GUIDE, f_min=low, count=count), (1e10, 5)),
    (CAVITY.frequency, ("eTE111",)),
    (CAVITY.surface_resistance, ("eTE111", 1e5)),
    (CAVITY.fields, ("eTE111", 0.0, 0.0, 0.01)),
    (CAVITY.elliptic_fields, ("eTE111", 0.1, 0.0, 0.01)),
    (CAVITY.to_elliptic, (0.001, 0.002)),
    (
        lambda x, z: (
            CAVITY.sample_fields("eTE111", ec.Sample((x, 1e-3, 1e-3), (0, 0, z))).electric.rms
        ),
        (1e-3, 0.01),
    ),
    *(
        (getattr(GUIDE, name), ("eTE11", 1e10))
        for name in ("attenuation", "propagation_constant", "guide_wavelength", "wave_impedance")
    ),
    (lambda f, a, length: ec.design({"oTE111": f}, a=a, length=length).b, (1e10, 0.01, 0.03)),
    (lambda f, aspect: ec.design({"oTE111": f, "eTM010": 1e10}, aspect=aspect).a, (1.2e10, 0.5)),
    (
        lambda f, vary, error: (
            ec.fit(TARGETS | {"eTE211": f}, CAVITY, vary=vary, uncertainty=error).rms
        ),
        (1.6e10, "a", 1e-3),
    ),
    (lambda peaks, width: len(ec.candidate_modes(peaks, CAVITY, tolerance=width)), (1e10, 0.02)),
    (lambda low, high: len(ec.crossings(CAVITY, "eTE112", (low, high))), (0.3, 0.9)),
]
# The edges of every domain, a step to either side of them, and things that are no number at all.
ODD_VALUES = [
    0,
    -0.0,
    1,
    -1,
    2.5,
    1e-4,
    0.9999e-4,
    1 + 1e-15,
    2000,
    2001,
    1000,
    1001,
    350.0,
    1e10,
    1.0001e10,
    1e-15,
    1e15,
    1e-300,
    5e-324,
    1e300,
    -1e300,
    10**30,
    10**400,
    np.inf,
    -np.inf,
    np.float32(0.5),
    np.uint8(3),
    [],
    [[1, 2], [3]],
    [0.5, 1],
    1j,
    "1",
    b"1",
    None,
    {},
    object(),
]


def is_deliberate(error):
    """Whether the package raised it, as opposed to an accident in NumPy or Python."""
    last = traceback.extract_tb(error.__traceback__)[-1]
    return "ellipcav" in Path(last.filename).parts and last.line.startswith("raise ")


@pytest.mark.filterwarnings("ignore::ellipcav.ResultWarning")
@pytest.mark.parametrize(("function", "arguments"), CALLS)
def test_any_one_odd_argument_gives_numbers_or_a_refusal(function, arguments):
    assert not np.isnan(function(*arguments)).any()
    marks_outside = function in (ec.eigenfunction, CAVITY.fields, CAVITY.elliptic_fields)
    for position in range(len(arguments)):
        for value in ODD_VALUES:
            try:
                result = function(*arguments[:position], value, *arguments[position + 1 :])
            except (ValueError, TypeError) as error:
                if not is_deliberate(error):
                    raise
            else:
                assert marks_outside or not np.isnan(result).any(), (position, value)


@pytest.mark.skipif(sys.platform != "linux", reason="it needs /proc and a cap on memory")
@pytest.mark.skipif(UNDER_ASAN, reason="it reserves terabytes")
def test_limits_and_failed_allocations_under_a_memory_cap():
    script = """
import resource, numpy as np, ellipcav as ec
def outcome(call):
    try:
        call()
    except ValueError as error:
        print("limit" if "limit" in str(error) else error)
    except MemoryError:
        print("memory")
resource.setrlimit(resource.RLIMIT_AS, (4 << 30, 4 << 30))
huge, large = np.broadcast_to(0.5, 10**12), np.broadcast_to(0.5, 10**9)
outcome(lambda: ec.root("eTE", 1, 1, huge))
outcome(lambda: ec.mathieu.ce(1, huge[:10**6, None], huge[:10**6]))
outcome(lambda: ec.Cavity(1, huge, 1))
outcome(lambda: ec.Cavity(1, 0.5, 1).fields("eTE111", huge, 0, 0))
outcome(lambda: ec.Waveguide(1, 0.5).spectrum(f_max=1e15))
outcome(lambda: ec.root("eTE", 1, 1, large))
outcome(lambda: ec.Cavity(1, large, 1))
outcome(lambda: ec.Cavity(1, 0.5, 1).fields("eTE111", large, 0, 0))
# Leave Python its room, but none for the kernels' megabytes of scratch.
used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (used + (1 << 18), 4 << 30))
outcome(lambda: ec.wall_integrals("oTM", [2000, 2000], 1000, 0.017))
outcome(lambda: ec.mathieu.mc(2000, [1e10, 9e9], 0.1, kind=2))
"""
    assert (
        run_python("-c", script, OPENBLAS_NUM_THREADS="1").split() == ["limit"] * 5 + ["memory"] * 5
    )


@pytest.mark.parametrize(
    "call",
    [
        lambda: ec.candidate_modes([10.01], CAVITY),
        lambda: CAVITY.spectrum(f_max=20),
        lambda: GUIDE.spectrum(f_max=20e3),
    ],
)
def test_a_frequency_in_the_wrong_unit_gets_a_hint_at_the_callers_line(call):
    with pytest.warns(ec.ResultWarning, match="in hertz") as caught:
        assert not any(call())
    assert caught[0].filename == __file__


def test_every_loss_of_niobium_says_that_it_is_for_room_temperature():
    cavity = CAVITY.replace(wall="Nb")
    for call in (
        lambda: cavity.quality_factor("eTE111"),
        lambda: cavity.quality_factor_gradient("eTE111"),
        lambda: cavity.losses("eTE111"),
        lambda: cavity.spectrum(count=2).quality_factor,
        lambda: str(cavity.spectrum(count=2)),
        lambda: GUIDE.replace(wall="niobium").attenuation("eTE11", 1e10),
    ):
        with pytest.warns(ec.ResultWarning, match="room temperature"):
            call()
    assert cavity.frequency("eTE111") == CAVITY.frequency("eTE111")
    assert cavity.surface_resistance("eTE111", 1e9) == CAVITY.surface_resistance("eTE111", 1e9)
