"""From two traces of a cavity, empty and with a sheet in it, to the sheet's permittivity."""

from pathlib import Path

import numpy as np

import ellipcav as ec


def resonances(name: str) -> list[ec.Resonance]:
    """Both files are simulated, with a cable, leakage and noise."""
    hertz, real, imaginary = np.loadtxt(Path(__file__).with_name(name), delimiter=",").T
    return ec.find_resonances(hertz, real + 1j * imaginary)


empty = resonances("empty.csv")
found = ec.identify(empty, nominal=ec.Cavity(10.5e-3, 6.5e-3, 28e-3))
cavity = found.cavity
print(f"a = {cavity.a * 1e3:.3f}, b = {cavity.b * 1e3:.3f}, length = {cavity.length * 1e3:.3f} mm")

before = empty[found.labels.index("eTE111")]
[after] = resonances("with_sheet.csv")
# The walls that give the measured Q, since the sheet also changes their share of the loss.
ratio = before.unloaded_q / cavity.quality_factor("eTE111")
cavity = cavity.replace(wall=cavity.conductivity * ratio**2)

eps_r = cavity.sample_material(
    "eTE111",
    ec.Sample.sheet(thickness=0.5e-3),
    relative_shift=after.frequency / before.frequency - 1,
    inverse_q_change=1 / after.unloaded_q - 1 / before.unloaded_q,
)
print(f"eps_r = {eps_r.real:.3f}, loss tangent = {-eps_r.imag / eps_r.real:.1e}")
