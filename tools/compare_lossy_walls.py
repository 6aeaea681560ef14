"""`complex_frequency` beside a finite-element solution of Maxwell's equations with a lossy wall.

It needs `pip install ngsolve`, and is not part of the tests.

The weak form is ∫ curl E · curl F + (i k η / Z) ∮ E_t · F_t = k² ∫ E · F, with Z the wall's
impedance and η that of vacuum. The mode is the one nearest to a frequency given to 10 MHz.
"""

import math
from collections.abc import Callable

import ngsolve as fem
from netgen import occ
from scipy import constants

import ellipcav as ec

A, B, LENGTH = 10.5, 6.5, 28.0  # mm, which is the unit of length throughout
ORDER, ELEMENT_SIZE, ITERATIONS = 5, 4.0, 8
HERTZ_PER_WAVENUMBER = 1e3 * constants.c / (2 * math.pi)

Impedance = Callable[[float], complex]


def metal(conductivity: float) -> Impedance:
    return lambda hertz: (1 + 1j) * math.sqrt(math.pi * hertz * constants.mu_0 / conductivity)


def make_mesh() -> fem.Mesh:
    section = occ.WorkPlane().Ellipse(A, B).Face()
    solid = section.Extrude(LENGTH * occ.Z)
    solid.faces.name = "side"
    solid.faces.Min(occ.Z).name = solid.faces.Max(occ.Z).name = "ends"
    mesh = fem.Mesh(occ.OCCGeometry(solid).GenerateMesh(maxh=ELEMENT_SIZE))
    mesh.Curve(ORDER + 1)
    return mesh


def solve(mesh: fem.Mesh, near: float, walls: dict[str, Impedance]) -> complex:
    """The complex frequency, by inverse iteration and then the Rayleigh quotient."""

    def admittance(name: str, k: complex) -> complex:
        return 1j * k * constants.mu_0 * constants.c / walls[name](k.real * HERTZ_PER_WAVENUMBER)

    space, k = fem.HCurl(mesh, order=ORDER, complex=True), near / HERTZ_PER_WAVENUMBER + 0j
    trial, test = space.TnT()
    stiffness, mass = fem.curl(trial) * fem.curl(test) * fem.dx, trial * test * fem.dx
    surfaces = {name: trial.Trace() * test.Trace() * fem.ds(name) for name in walls}
    shifted = stiffness - k * k * mass
    for name, surface in surfaces.items():
        shifted += admittance(name, k) * surface
    system, stiff, heavy, *on_walls = (
        fem.BilinearForm(form, symmetric=True).Assemble().mat
        for form in (shifted, stiffness, mass, *surfaces.values())
    )
    inverse, field = system.Inverse(inverse="sparsecholesky"), system.CreateColVector()
    field.SetRandom(1)
    for _ in range(ITERATIONS):
        field.data = inverse * (heavy * field).Evaluate()
        field /= field.Norm()
    curls, squares, *traces = (
        field.InnerProduct((matrix * field).Evaluate(), conjugate=False)
        for matrix in (stiff, heavy, *on_walls)
    )
    for _ in range(ITERATIONS):
        losses = sum(admittance(name, k) * each for name, each in zip(walls, traces, strict=True))
        k = ((curls + losses) / squares) ** 0.5
    return k * HERTZ_PER_WAVENUMBER


def main() -> None:
    mesh = make_mesh()
    print("mode    plates  f' by elements (GHz)  f' differs by  Q by elements  Q differs by")
    for mode, near, plates in (
        ("eTE111", 10.03e9, "copper"),
        ("eTM010", 14.63e9, "copper"),
        ("eTE112", 13.66e9, "brass"),
    ):
        walls = {"side": metal(ec.METALS["copper"]), "ends": metal(ec.METALS[plates])}
        with fem.TaskManager():
            theirs = solve(mesh, near, walls)
        cavity = ec.Cavity(A / 1e3, B / 1e3, LENGTH / 1e3, end_plates=plates)
        ours, quality = cavity.complex_frequency(mode), theirs.real / (2 * theirs.imag)
        print(
            f"{mode}  {plates:6}  {theirs.real / 1e9:20.9f}  {ours.real / theirs.real - 1:13.1e}  "
            f"{quality:13.1f}  {cavity.quality_factor(mode) / quality - 1:12.1e}"
        )


if __name__ == "__main__":
    main()
