# The poles of an ellipsoid, with the wave inside it in closed form.

cdef Complex skin_term(Complex square) noexcept:
    """2 j_3(y) / (y j_2(y)) at this y^2. It is 2/7 for a small body, and 2 / iy for a thin skin."""
    cdef Complex y = root_of(square), rest = 0, phase = y, cosine, sine
    cdef int odd
    if size_of(square) < 4:
        for odd in range(25, 5, -2):  # DLMF 10.10.1
            rest = over(odd - square * rest)
        return scaled(rest, 2)
    phase.imag = copysign(min(fabs(y.imag), 30.0), y.imag)
    cosine_and_sine(phase, &cosine, &sine)
    return 10 * over(square) - 2 * (sine - y * cosine) * over((3 - square) * sine - 3 * y * cosine)


@cython.final
cdef class EllipsoidPoles(Poles):
    """The wave inside multiplies eps and mu by a factor F. For a sphere it is Mie's, and for any
    ellipsoid it is right for weak eddy currents, for a thin film and for a thin skin."""

    # For each current: the radii of the eddy currents and of the skin, and the weight of the skin.
    cdef const double[:, ::1] radii

    def __init__(self, channels, poles, electric_count, doubts, radii):
        super().__init__(channels, poles, electric_count, doubts)
        self.radii = np.ascontiguousarray(radii)

    cdef Complex excess(self, Complex square, int n, Complex* factor) noexcept:
        """F - 1 and F at this squared wavenumber, since either may be tiny."""
        cdef Complex eddy = scaled(square, self.radii[n, 0] * self.radii[n, 0])
        cdef Complex skin = skin_term(scaled(square, self.radii[n, 1] * self.radii[n, 1]))
        cdef Complex rest = 10 - eddy * scaled(skin, self.radii[n, 2]), inverse = over(rest - eddy)
        factor[0] = rest * inverse
        return eddy * inverse

    cdef void factors_at(
        self, double k2, Complex electric, Complex magnetic, Complex* found
    ) noexcept:
        cdef Complex square = scaled((1 + electric) * (1 + magnetic), k2), chi
        cdef Complex inner = 0, outer = 0, inside = 1, outside = 1
        cdef int n
        for n in range(self.count):
            if n == 0 or memcmp(&self.radii[n, 0], &self.radii[n - 1, 0], 3 * sizeof(double)):
                inner, outer = self.excess(square, n, &inside), self.excess(k2, n, &outside)
            chi = electric if n < self.electric_count else magnetic
            chi = (chi * inside + inner - outer) * over(outside * outside)
            # F holds a part of the current's induction, and the pole holds all of it.
            found[n] = chi * over(1 + chi * (self.poles[n] + outer))

    cdef void find_factors(self, Complex electric, Complex magnetic) noexcept:
        self.factors_at(1, electric, magnetic, self.factors)

    cdef Complex inner_energy(self, const Complex* fields) noexcept:
        cdef Complex[MAX_CURRENTS] higher
        cdef Complex total = 0
        cdef int n
        self.factors_at(1 + 2e-5, self.electric, self.magnetic, higher)
        for n in range(self.count):
            total += fields[n] * fields[n] * (higher[n] - self.factors[n])
        return scaled(total, 1e5)
