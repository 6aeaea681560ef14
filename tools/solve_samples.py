"""Samples by finite elements of Maxwell's equations: it prints tests/reference/specimens.csv.

It needs `pip install ngsolve`, takes about an hour, and is not part of the tests.

The weak form is ∫ curl E · curl F / mu_r + (i k η / Z) ∮ E_t · F_t = k² ∫ eps_r E · F. The loaded
and the empty cavity share one mesh, so that most of its error cancels. ellipcav gives only the
starts of the inverse iteration, and the empty frequency that the mesh is checked against.
"""

import math
import sys
from typing import NamedTuple

import ngsolve as fem
from netgen import occ
from scipy import constants

import ellipcav as ec

SIZES = 10.5, 6.5, 28.0  # mm, which is the unit of length throughout
ELEMENT_SIZE, ITERATIONS = 4.5, 8
# The order is raised while the empty cavity's frequency is off by more than this share.
ORDERS, EMPTY_ERROR = (3, 4), 1e-4
HERTZ_PER_WAVENUMBER = 1e3 * constants.c / (2 * math.pi)
OHMS = constants.mu_0 * constants.c
Triple = tuple[float, float, float]


class Case(NamedTuple):
    case: str
    mode: str
    shape: str
    size: Triple
    centre: Triple
    eps_r: complex
    mu_r: complex = 1
    conductivity: float = 0
    wall: float = math.inf
    filling_eps_r: complex = 1
    filling_mu_r: float = 1


CASES = [
    Case("ferrite cube in H", "eTE112", "box", (1, 1, 1), (0, 0, 14), 12 - 0.1j, 3 - 0.5j),
    Case("ferrite plate", "eTM010", "box", (2, 0.3, 1), (4, 2, 9), 12 - 0.1j, 2 - 0.3j),
    Case("ferrite on a plate", "eTE111", "cylinder", (2, 2, 1), (1, 0, 0.5), 5, 8 - 1j, wall=5.8e7),
    Case("ferrite rod", "eTM010", "cylinder", (1, 1, 28), (6, 0, 14), 9 - 0.1j, 2.5 - 0.4j),
    Case("ferrite ellipsoid", "eTE112", "ellipsoid", (1.5, 1, 0.6), (2, 1, 12), 9, 4 - 0.6j),
    Case("elliptical disc", "eTE111", "cylinder", (3, 1, 0.5), (2, 1, 10), 10 - 0.01j),
    Case("elliptical disc at a node", "eTE112", "cylinder", (1, 3, 1), (0, 0, 14), 10 - 0.1j),
    Case("by the side wall", "eTE111", "box", (1, 1, 1), (0, 5.9, 14), 10 - 0.01j),
    Case(
        "filled", "oTE111", "box", (1, 2, 1), (2, 1, 9), 9 - 0.1j, 1, 0, math.inf, 2 - 0.002j, 1.5
    ),
    Case("bubble", "eTM010", "cylinder", (2, 2, 2), (3, 0, 9), 1, 1, 0, math.inf, 4 - 0.04j),
    Case("clear box in copper", "eTE111", "box", (2, 2, 2), (5, 2, 6), 4, wall=5.8e7),
    Case("clear ellipsoid in copper", "eTM010", "ellipsoid", (2, 1, 1.5), (5, 1, 6), 4, wall=5.8e7),
    Case(
        "clear sphere in H in copper", "eTE112", "ellipsoid", (2, 2, 2), (0, 0, 14), 9, wall=5.8e7
    ),
    Case("flat ellipsoid at a node", "eTE112", "ellipsoid", (0.5, 2, 2), (0, 0, 14), 9 - 0.1j),
    Case("lossy flat ellipsoid", "eTE112", "ellipsoid", (0.5, 2, 2), (0, 0, 14), 1, 1, 300),
    Case("lossy long ellipsoid", "eTE112", "ellipsoid", (2, 0.7, 0.7), (0, 0, 14), 1, 1, 600),
    Case("needle", "eTM010", "ellipsoid", (0.5, 0.5, 3), (0, 0, 14), 30 - 3j),
    Case("large block", "eTE111", "box", (6, 4, 5), (2, 1, 11), 4 - 0.04j),
]


def body_of(case: Case) -> occ.TopoDS_Shape:
    half = [each / 2 for each in case.size]
    if case.shape == "box":
        body = occ.Box(tuple(-each for each in half), tuple(half))
    elif case.shape == "cylinder":
        outline = occ.WorkPlane().Ellipse(max(half[:2]), min(half[:2])).Face()
        outline = outline.Rotate(occ.Axis((0, 0, 0), occ.Z), 90 * (half[1] > half[0]))
        body = outline.Extrude(case.size[2] * occ.Z).Move((0, 0, -half[2]))
    else:
        body = occ.Ellipsoid(occ.Axes((0, 0, 0), n=occ.X, h=occ.Y), *half)
    body = body.Move(case.centre)
    body.mat("sample")
    body.maxh = max(min(case.size) / 1.5, max(case.size) / 20)
    if case.shape == "ellipsoid":
        body.maxh = max(case.size) / 8
    elif case.size[2] < SIZES[2]:
        body.edges.maxh = max(min(case.size) / 4, sum(case.size) / 16)
    return body


def make_mesh(case: Case) -> fem.Mesh:
    whole = occ.WorkPlane().Ellipse(*SIZES[:2]).Face().Extrude(SIZES[2] * occ.Z)
    whole.faces.name, body = "wall", body_of(case)
    for face in body.faces:
        face.name = "wall" if face.center.z % SIZES[2] < 1e-6 else "skin"
    geometry = occ.OCCGeometry(occ.Glue([whole - body, body]))
    mesh = fem.Mesh(geometry.GenerateMesh(maxh=ELEMENT_SIZE, grading=0.8, curvaturesafety=1.5))
    mesh.Curve(ORDERS[-1] + 1)
    return mesh


def solve(mesh: fem.Mesh, case: Case, order: int, near: float, is_loaded: bool) -> complex:
    """The complex wavenumber, by inverse iteration and then the Rayleigh quotient."""
    is_lossy = case.wall < math.inf
    space = fem.HCurl(mesh, order=order, complex=True, dirichlet="" if is_lossy else "wall")
    (trial, test), k = space.TnT(), near / HERTZ_PER_WAVENUMBER + 0j
    eps_r = mesh.MaterialCF({"sample": case.eps_r} if is_loaded else {}, case.filling_eps_r)
    mu_r = mesh.MaterialCF({"sample": case.mu_r} if is_loaded else {}, case.filling_mu_r)

    def factors(k: complex) -> list[complex]:
        """Of the currents in the sample and in the wall."""
        wall = (1 + 1j) * math.sqrt(k.real * 1e3 * OHMS / 2 / case.wall)
        sample = 1j * k * OHMS * case.conductivity / 1e3 * is_loaded
        return [sample, 1j * k * OHMS / wall if is_lossy else 0]

    stiffness, mass = (
        fem.curl(trial) * fem.curl(test) / mu_r * fem.dx,
        eps_r * trial * test * fem.dx,
    )
    currents = [trial * test * fem.dx("sample"), trial.Trace() * test.Trace() * fem.ds("wall")]
    shifted = stiffness - k * k * mass
    for factor, current in zip(factors(k), currents, strict=True):
        shifted += (factor + 1e-300) * current
    system, *parts = (
        fem.BilinearForm(form, symmetric=True).Assemble().mat
        for form in (shifted, stiffness, mass, *currents)
    )
    inverse, field = system.Inverse(space.FreeDofs(), "sparsecholesky"), system.CreateColVector()
    field.SetRandom(1)
    for _ in range(ITERATIONS):
        field.data = inverse * (parts[1] * field).Evaluate()
        field /= field.Norm()
    curls, squares, *traces = (
        field.InnerProduct((each * field).Evaluate(), False) for each in parts
    )
    for _ in range(10 * ITERATIONS):
        losses = sum(factor * each for factor, each in zip(factors(k), traces, strict=True))
        k = ((curls + losses) / squares) ** 0.5
    return k


def main() -> None:
    print("# From tools/solve_samples.py, for the cavity of 10.5 x 6.5 x 28 mm. Lengths are in mm.")
    columns = (
        ",".join(Case._fields).replace("size", "size_x,size_y,size_z").replace("centre", "x,y,z")
    )
    print(columns + ",relative_shift,inverse_q_change")
    for case in CASES:
        if sys.argv[1:] and case.case not in sys.argv[1:]:
            continue
        filling = {"eps_r": case.filling_eps_r.real, "mu_r": case.filling_mu_r}
        cavity = ec.Cavity(*(each / 1e3 for each in SIZES), **filling)
        sample = ec.Sample(
            *([x / 1e3 for x in each] for each in (case.size, case.centre)), case.shape
        )
        near = cavity.frequency(case.mode)
        guess = cavity.perturbation(case.mode, sample, case.eps_r, case.mu_r, case.conductivity)[0]
        with fem.TaskManager():
            mesh = make_mesh(case)
            for order in ORDERS:
                empty = solve(mesh, case, order, near, False)
                if abs(empty.real * HERTZ_PER_WAVENUMBER / near - 1) < EMPTY_ERROR:
                    break
            loaded = solve(mesh, case, order, near * (1 + guess), True)
        loss = 2 * (loaded.imag / loaded.real - empty.imag / empty.real)
        cells = [*case[:3], *case.size, *case.centre, *case[5:]]
        cells = [str(each).strip("()") for each in cells]
        print(*cells, f"{loaded.real / empty.real - 1:.5e}", f"{loss:.5e}", sep=",", flush=True)


if __name__ == "__main__":
    main()
