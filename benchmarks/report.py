"""Print the figures of docs/performance.md and docs/accuracy.md, from the asv suite's own cases.

Run `python -m benchmarks.report`. The two sides of a ratio take turns, so that a busy machine
slows both alike, and each counts with its median time. It also draws docs/images/scaling.png.
"""

import contextlib
import itertools
import math
import subprocess
import sys
import tempfile
import timeit
from functools import partial
from statistics import median

import ellipcav as ec

from . import (
    accuracy,
    cavities,
    everyday,
    files,
    functions,
    measurements,
    resources,
    roots,
    scaling,
)


def prepared(case, *parameters, name=None):
    benchmark = case()
    if hasattr(benchmark, "setup"):
        benchmark.setup(*parameters)
    name = name or next(name for name in dir(case) if name.startswith("time_"))
    return partial(getattr(benchmark, name), *parameters)


def median_times(*calls, rounds=7, number=1):
    times = [[timeit.timeit(call, number=number) / number for call in calls] for _ in range(rounds)]
    return [median(column) for column in zip(*times, strict=True)]


def rounded(value):
    return f"{round(value, 1 - math.floor(math.log10(value))):,g}"


def cold_time(case):
    call, setup = everyday.Everyday().timeraw_cold(case)
    script = f"import timeit; print(timeit.timeit({call!r}, {setup!r}, number=1))"
    return median(float(subprocess.check_output([sys.executable, "-c", script])) for _ in range(5))


def report_roots():
    scipy_roots = prepared(roots.SciPyRoot)
    for case in everyday.CASES:
        call, points = everyday.prepare(case)
        theirs, warm = median_times(scipy_roots, call, rounds=15)
        each, cold = theirs / roots.SciPyRoot.points, cold_time(case)
        print(
            f"{case}: {rounded(warm / points * 1e9)} ns, {rounded(each * points / warm)}x of "
            f"{rounded(each * 1e6)} µs; cold {rounded(each * points / cold)}x"
        )


def report_functions():
    for name in functions.TWINS:
        ratios = []
        for points in functions.Mathieu.params[1]:
            calls = (
                prepared(functions.Mathieu, name, points, library)
                for library in functions.LIBRARIES
            )
            ours, theirs = median_times(*calls, rounds=3)
            ratios.append(f"{rounded(theirs / ours)}x with {points}")
        print(f"{name}: {', '.join(ratios)}")
    for name in functions.SmallArrays.params[0]:
        calls = (prepared(functions.SmallArrays, name, each) for each in functions.LIBRARIES)
        ours, theirs = median_times(*calls, number=300)
        print(f"{name} at 8 points: {rounded(ours * 1e6)} µs, {rounded(theirs / ours)}x")
    print(f"stability chart: {rounded(*median_times(prepared(functions.StabilityChart)))} s")
    for name in functions.OtherRoots.params[0]:
        (seconds,) = median_times(prepared(functions.OtherRoots, name))
        print(f"{name}: {rounded(seconds / functions.OtherRoots.points * 1e6)} µs a case")
    ours, theirs = median_times(
        *(prepared(functions.Fields, name) for name in functions.LIBRARIES), rounds=1
    )
    print(f"fields: {rounded(ours)} s, {rounded(theirs / ours)}x")


def report_scale():
    for size in cavities.Gradients.params[1]:
        calls = (
            prepared(cavities.Gradients, figure, size) for figure in cavities.Gradients.params[0]
        )
        f, f_gradient, q, q_gradient = median_times(*calls, number=2000 if size == 1 else 1)
        print(f"gradient over value, {size} points: f {f_gradient / f:.1f}, Q {q_gradient / q:.1f}")
    for case, name in (
        (cavities.LargeSpectrum, None),
        (cavities.Optimisation, None),
        (cavities.Family, None),
        (cavities.SmallSpectrum, "time_ellipcav"),
        (cavities.SmallSpectrum, "time_scikit_fem"),
    ):
        (seconds,) = median_times(prepared(case, name=name), rounds=3)
        print(f"{name or case.__name__}: {rounded(seconds)} s")
    print(f"scikit-fem's error: {cavities.SmallSpectrum().track_scikit_fem_error():.0e}")
    for name in ("time_cutoff", "time_wall_integrals"):
        for n in roots.HardModes.params[0]:
            calls = (
                prepared(roots.HardModes, n, aspect, name=name)
                for aspect in roots.HardModes.params[1]
            )
            print(
                f"{name}, n = {n}, µs:",
                *(rounded(t / 64e-6) for t in median_times(*calls, rounds=2)),
            )


def report_measurements():
    print(f"find_resonances: {rounded(*median_times(prepared(measurements.Trace), rounds=3))} s")
    for kind in measurements.HardTraces.params[0]:
        print(kind, prepared(measurements.HardTraces, kind, name="summary")())
    (seconds,) = median_times(prepared(measurements.Identify), rounds=1)
    missed = prepared(measurements.Identify, name="track_cavities_sized_worse_than_0_15_percent")()
    print(f"identify: {rounded(seconds / measurements.Identify.points)} s, {missed} missed")
    for name in measurements.SUBJECTS:
        first = median(
            timeit.timeit(prepared(measurements.FirstSample, name), number=1) for _ in range(5)
        )
        later = (
            prepared(measurements.TemperatureRun, name, rows, name=call)
            for rows in measurements.TemperatureRun.params[1]
            for call in ("time_perturbation", "time_sample_material")
        )
        print(f"{name}, ms:", *(rounded(1e3 * each) for each in (first, *median_times(*later))))


def report_merits_and_solutions():
    for size in cavities.Merits.params[1]:
        calls = [prepared(cavities.Merits, each, size) for each in cavities.Merits.params[0]]
        times = median_times(*calls, number=200 if size == 1 else 3)
        print(f"merits of {size}, µs:", *(rounded(1e6 * each) for each in times))
    for pair in functions.Solutions.params[0]:
        calls = [prepared(functions.Solutions, pair, each) for each in functions.LIBRARIES]
        ours, theirs = median_times(*calls)
        print(f"solution at {pair}: {rounded(1e3 * ours)} ms, {rounded(theirs / ours)} times")
    print(f"me: {rounded(1e3 * median_times(prepared(functions.Floquet))[0])} ms")


def report_files():
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        case = files.Files()
        case.setup_cache()
        times = median_times(case.time_reader, case.time_loadtxt)
        print(
            "reader, loadtxt and sample, s:",
            *map(rounded, times + median_times(case.time_sample, rounds=3)),
        )


def report_accuracy():
    for case in (
        accuracy.Roots,
        accuracy.Functions,
        accuracy.Wronskian,
        accuracy.OtherRoots,
        accuracy.Solutions,
        measurements.SampleErrors,
    ):
        for parameters in itertools.product(*case.params):
            print(*parameters, f"{case().track_worst_error(*parameters):.1e}")


def draw_scaling():
    scaling.draw(median_times, prepared(roots.SciPyRoot), roots.SciPyRoot.points)


if __name__ == "__main__":
    ec.show_config()
    print(
        f"1e8 points: {resources.track_memory_beyond_input_and_output():.1f} MB beyond the arrays"
    )
    for section in (
        report_roots,
        report_functions,
        report_scale,
        report_measurements,
        report_merits_and_solutions,
        report_files,
        report_accuracy,
        draw_scaling,
    ):
        section()
