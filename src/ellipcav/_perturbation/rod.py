"""A rod from plate to plate in a TM mode with m = 0, to all orders in its permittivity.

E_z obeys ∇²psi + K (1 + χ) psi = 0 in the rod, with K the filling's squared wavenumber. So psi
there is K χ G(K) psi, where G = Σ psi_j psi_j / (kc_j² - K) is the empty section's Green's
function. That sum converges slowly, so it is split as Ewald did. The part with the factor
exp(-(kc_j² - K) t) needs few modes. The rest is the heat kernel's integral up to the time t, which
does not reach the wall, and so is that of free space.

psi in the rod is a sum of Zernike polynomials, reduced to the few combinations that the mode
excites. Lengths are in units of the major semi-axis.
"""

import math
from dataclasses import dataclass

import numpy as np

from .._calls import calls
from .._input.arrays import Array, Complexes, Values
from .._input.domain import FAMILIES
from .._input.labels import mode_indices
from .._physics.walls import skin_depths
from .._samples.regions import Region, disc_rule, gauss
from .._section.cutoffs import cutoffs_below
from .model import Host, Material, follow, per_conductivity
from .small import SmallSample

# The last mode's factor is exp(-_DECAY), and so is the heat kernel's echo from the wall.
_DECAY = 12.0
_FEWEST_MODES, _MOST_MODES = 150, 2500
_DEGREE, _COMBINATIONS = 10, 12
# Modes whose kc² is this many times the working mode's enter by a series in K of so many terms.
_FAR, _TERMS = 16.0, 9
_WALL_POINTS = 160
_WALL_ROUNDS = 3


def _zernike_indices() -> list[tuple[int, int]]:
    return [(n, m) for n in range(_DEGREE + 1) for m in range(-n, n + 1, 2)]


def _angular(m: int, angle: Array) -> Array:
    return math.sqrt(2 if m else 1) * (np.cos(m * angle) if m >= 0 else np.sin(m * angle))


def _zernike(radius: Array, angle: Array) -> Array:
    """A column for each, with a mean square of 1 over the unit disc."""
    from scipy import special

    return np.transpose(
        [
            math.sqrt(n + 1)
            * radius ** abs(m)
            * _angular(m, angle)
            * special.eval_jacobi((n - abs(m)) // 2, 0, abs(m), 2 * radius**2 - 1)
            for n, m in _zernike_indices()
        ]
    )


def _free_space(half: Array, time: float) -> Array:
    """The heat kernel's part between Zernike polynomials, by power of K, in Fourier space.

    The transform of one is i^n J_(n+1)(κ) / κ times its angular part, on the unit disc.
    """
    from scipy import special

    indices = _zernike_indices()
    nodes, weights = gauss(8)
    edges = np.concatenate(
        [
            [0],
            np.geomspace(min(0.05 * half.min() / math.sqrt(time), 0.5), 2, 24),
            np.arange(4, 200, 2),
        ]
    )
    kappa = (edges[:-1, None] + np.diff(edges)[:, None] * (nodes + 1) / 2).ravel()
    weights = (np.diff(edges)[:, None] * weights).ravel()
    angle = np.pi * (np.arange(64) + 0.5) / 64
    squares = kappa[:, None] ** 2 * (
        (np.cos(angle) / half[0]) ** 2 + (np.sin(angle) / half[1]) ** 2
    )
    orders = np.array([n for n, _ in indices])
    bessel = np.sqrt(np.arange(1, _DEGREE + 2)) * special.jv(
        np.arange(1, _DEGREE + 2), kappa[:, None]
    )
    around = np.array([_angular(m, angle) for _, m in indices])
    # i^(n - n') is ±1 for orders of one parity. Those of unlike parity do not couple.
    phases = np.cos(np.pi / 2 * (orders[:, None] - orders)).round()
    terms = []
    for power in range(_TERMS):
        kernel = special.gammainc(power + 1, squares * time) / squares ** (power + 1)
        radial = np.einsum(
            "kn,km,kv->nmv", bessel, bessel, 2 * kernel * (weights / kappa)[:, None], optimize=True
        )
        terms.append(
            phases
            * np.einsum("av,bv,abv->ab", around, around, radial[np.ix_(orders, orders)])
            / angle.size
        )
    return np.array(terms)


@dataclass(frozen=True)
class _Green:
    """G between the combinations, for K over the working mode's kc²."""

    time: float
    eigenvalues: Array
    """Of every mode, with the working one first and the near ones next."""
    overlaps: Array
    near: int
    series: Array
    """The free-space part and the far modes, by power of K."""

    def factors(self, k2: Complexes, modes: slice) -> Complexes:
        distance = self.eigenvalues[modes] - k2[:, None]
        return np.exp(-distance * self.time) / distance

    def others(self, k2: Complexes) -> Complexes:
        """All of G but the working mode's pole."""
        factors, size = np.empty((k2.size, self.near), complex), self.overlaps.shape[1]
        factors[:, 1:] = self.factors(k2, slice(1, self.near))
        distance = np.where(k2 == 1, 1e-100, 1 - k2)
        factors[:, 0] = np.expm1(-distance * self.time) / distance
        outer = self.overlaps[: self.near, :, None] * self.overlaps[: self.near, None]
        terms = np.concatenate([outer, self.series]).reshape(-1, size * size)
        return (np.hstack([factors, np.vander(k2, _TERMS, True)]) @ terms).reshape(-1, size, size)


class Rod:
    def __init__(self, host: Host, region: Region) -> None:
        body, own = host.body, mode_indices(host.mode)
        self._host, self._first_order = host, SmallSample(host, region)
        # A rectangle stands for the ellipse of its area. Their mean radii differ by under 2 %.
        half = region.half[:2] * (2 / math.sqrt(math.pi) if region.shape == "box" else 1)
        centre, own_x = (
            region.centre[:2],
            calls.pattern(body, own.family, own.n, own.p, 0.0, 0.0)[3],
        )
        self._own_x, self._radius = own_x, half.max() / body.major
        reach = Region("cylinder", region.centre, np.append(half, 0)).reach(body)
        gap = max((1 - reach) * body.aspect, 1e-9)
        fewest, most = (
            2 * math.sqrt(count / body.aspect) + 1 / body.aspect
            for count in (_FEWEST_MODES, _MOST_MODES)
        )
        bound = min(max(_DECAY / gap, fewest, 6 * own_x), most)
        self._is_resolved = bound > 0.3 * _DECAY / gap and bound > 3 * own_x and reach <= 1
        # With a step above the bound, no TE mode is listed.
        found = cutoffs_below(body.aspect, 2 * bound, max(bound, 1.01 * own_x))
        is_own = (found.family == own.family) & (found.n == own.n) & (found.p == own.p)
        order = np.lexsort((found.x, ~is_own))
        self._modes = list(
            zip(
                found.family[order].tolist(),
                found.n[order].tolist(),
                found.p[order].tolist(),
                strict=True,
            )
        )
        eigenvalues, time = (found.x[order] / own_x) ** 2, _DECAY * (own_x / bound) ** 2

        count = _DEGREE + 2 + int(bound * self._radius)
        radius, angle, weights = disc_rule(count // 2 + 2, 2 * count)
        x, y = centre[:, None] + half[:, None] * radius * [np.cos(angle), np.sin(angle)]
        patterns = np.nan_to_num([calls.pattern(body, *mode, x, y)[0] for mode in self._modes])
        area = math.pi * half.prod() / body.major**2
        overlaps = patterns * weights @ _zernike(radius, angle) * math.sqrt(area)
        self._green = self._reduced(
            time, eigenvalues, overlaps, _free_space(half / body.major * own_x, time)
        )

    @staticmethod
    def _reduced(time: float, eigenvalues: Array, overlaps: Array, series: Array) -> _Green:
        near = 1 + int(np.sum(eigenvalues[1:] < _FAR))
        far, term = overlaps[near:], np.zeros(eigenvalues.size - near)
        for power in range(_TERMS):
            # The series of exp(K t) / (kc² - K), term by term.
            term = (term + time**power / math.factorial(power)) / eigenvalues[near:]
            series[power] += far.T * (term * np.exp(-eigenvalues[near:] * time)) @ far
        whole = _Green(time, eigenvalues, overlaps, near, series)
        # What the mode excites at any χ and K lies in the Krylov spaces of G at two values of K.
        matrices = whole.others(np.array([0.3, 0.95 + 0.1j]))
        basis = [overlaps[0] / np.linalg.norm(overlaps[0])]
        for index in range(_COMBINATIONS - 1):
            vector = matrices[index % 2].real @ basis[max(index - 1, 0)]
            for _ in range(2):
                vector = vector - np.transpose(basis) @ (basis @ vector)
            basis.append(vector / max(np.linalg.norm(vector), 1e-300))
        columns = np.linalg.qr(np.transpose(basis))[0]
        return _Green(time, eigenvalues, overlaps @ columns, near, columns.T @ series @ columns)

    def _field(self, k2: Complexes, chi: Complexes) -> Complexes:
        """psi in the rod, for a unit amplitude of the working mode."""
        own = self._green.overlaps[0]
        matrix = np.eye(own.size) - (k2 * chi)[:, None, None] * self._green.others(k2)
        matrix[~np.isfinite(matrix).all(axis=(1, 2))] = np.eye(own.size)
        return np.linalg.solve(matrix, np.broadcast_to(own[:, None], (k2.size, own.size, 1)))[
            ..., 0
        ]

    def _susceptibility(self, material: Material, k2: Complexes) -> Complexes:
        return (
            material.permittivity(self._host.complex_frequency(np.sqrt(k2))) / self._host.eps_r - 1
        )

    def _wall_change(self, k2: Complexes, chi: Complexes) -> Values:
        """Of the walls' part of 1/Q. The side wall lies where the modes' part of G is all of it."""
        body, green = self._host.body, self._green
        frequency = self._host.complex_frequency(np.sqrt(np.append(k2, 1))).real
        side_depth, end_depth = skin_depths(body, frequency)
        if not np.any(side_depth + end_depth):
            return 0.0
        k2, chi = np.append(k2, 1), np.append(chi, 0)
        field = self._field(k2, chi)
        source = (k2 * chi)[:, None] * field
        # By symmetry of the equation, the norm is the slope of its residual in K.
        slope = (green.others(k2 + 1e-5) - green.others(k2 - 1e-5)) / 2e-5
        norm = 1 + np.einsum("ra,rab,rb->r", source.conj(), slope.real, source).real
        energy = (k2 * (norm + chi * np.sum(np.abs(field) ** 2, axis=1))).real * self._own_x**2

        angle = 2 * np.pi * np.arange(_WALL_POINTS) / _WALL_POINTS
        x, y = body.a * np.cos(angle), body.b * np.sin(angle)
        line = np.hypot(body.a * np.sin(angle), body.b * np.cos(angle))
        normal = np.array([body.b * np.cos(angle), body.a * np.sin(angle)]) / line
        slopes = np.array(
            [np.sum(normal * calls.pattern(body, *mode, x, y)[1:3], axis=0) for mode in self._modes]
        )
        side = np.empty(k2.size)
        for rows in np.array_split(np.arange(k2.size), 1 + k2.size // 500):
            amplitudes = (
                source[rows] @ green.overlaps[1:].T * green.factors(k2[rows], slice(1, None))
            )
            on_wall = (
                np.exp((k2[rows, None] - 1) * green.time) * slopes[0] + amplitudes @ slopes[1:]
            )
            side[rows] = np.abs(on_wall) ** 2 @ line * 2 * np.pi / _WALL_POINTS / body.major**2
        loss = (side_depth * side / (2 * energy) + end_depth / body.length) / body.mu_r
        return loss[:-1] - loss[-1]

    def _magnetic_change(self, material: Material) -> Complexes:
        """To first order."""
        plain = Material(
            np.full_like(material.mu_r, self._host.eps_r), material.mu_r, 0 * material.mu_r
        )
        return self._first_order.change(plain)

    def change(self, material: Material) -> Complexes:
        own, start = self._green.overlaps[0], np.ones(material.eps_r.shape, complex)

        def residual(k2: Complexes, share: Values) -> Complexes:
            chi = share * self._susceptibility(material, k2)
            return 1 - k2 - k2 * chi * (self._field(k2, chi) @ own)

        # The nearest other mode, or the rod's own first resonance, sets the scale.
        spacing = np.clip(np.abs(self._green.eigenvalues[1:] - 1).min(initial=1), 0.05, 1)
        scale = max(own @ own / spacing, np.linalg.norm(self._green.series[0], 2))
        k2 = follow(residual, start, np.abs(self._susceptibility(material, start)) * scale)
        wall = self._wall_change(k2, self._susceptibility(material, k2))
        return self._host.change_of(np.sqrt(k2)) + 0.5j * wall + self._magnetic_change(material)

    def solutions(self, change: Complexes, known: Material, unknown: str) -> Complexes:
        host, own = self._host, self._green.overlaps[0]
        if unknown == "mu_r":
            electric = self.change(known._replace(mu_r=np.full_like(known.mu_r, host.body.mu_r)))
            plain = Material(np.full_like(known.mu_r, host.eps_r), known.mu_r, 0 * known.mu_r)
            return self._first_order.solutions(change - electric, plain, unknown)
        change, wall = change - self._magnetic_change(known), 0.0
        for _ in range(_WALL_ROUNDS):
            k2 = host.ratio_of(change - 0.5j * wall) ** 2
            # 1 / χ is an eigenvalue of K G(K). The largest has no node inside the rod.
            matrix = np.outer(own, own) + (1 - k2)[:, None, None] * self._green.others(k2)
            values = np.linalg.eigvals(matrix)
            chi = (1 - k2) / (k2 * values[np.arange(k2.size), np.abs(values).argmax(axis=1)])
            wall = self._wall_change(k2, chi)
        per_siemens = per_conductivity(host.complex_frequency(np.sqrt(k2)))
        permittivity = host.eps_r * (1 + chi)
        if unknown == "conductivity":
            return ((permittivity - known.eps_r) / per_siemens)[None]
        return (permittivity - known.conductivity * per_siemens)[None]

    def cautions(self, material: Material, change: Complexes) -> list[str]:
        found = []
        if not self._is_resolved:
            found.append(
                "the rod is too near the wall, or the mode too high, for the model's modes"
            )
        inner = np.sqrt(1 + self._susceptibility(material, np.ones(1, complex)))
        if np.any(np.abs(inner) * self._own_x * self._radius > _DEGREE):
            found.append("the skin depth or the wavelength in the rod is too short for the model")
        if np.any(np.abs(self._magnetic_change(material)) > 1e-3):
            found.append(
                "the rod's permeability gives a large shift, but counts to first order only"
            )
        # The working mode may have traded places with one that it has come close to.
        shifts, others = (
            np.append(change.real[~np.isnan(change)], 0),
            np.sqrt(self._green.eigenvalues[1:]) - 1,
        )
        if (
            passed := np.flatnonzero(
                (others >= 1.5 * shifts.min()) & (others <= 1.5 * shifts.max())
            )
        ).size:
            family, n, p = self._modes[1 + passed[0]]
            found.append(
                f"the neighbouring mode {FAMILIES[family]}{n},{p},0 is within reach of the shift"
            )
        return found
