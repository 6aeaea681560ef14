# A sheet that fills the cross-section, exactly. Lengths are in units of 1 / k of the empty mode.
#
# The pattern across the cavity, and so kc, is the same in each layer. Along z, let u be the profile
# of the transverse E of a TE mode, or of the transverse H of a TM mode. Then u'' + beta^2 u = 0,
# with beta^2 = k^2 - kc^2 in each layer. u and v = u' / w are continuous, where w is the layer's mu
# for TE and its eps for TM. The plates make u = 0 for TE, and v = 0 for TM.

cdef struct Layer:
    Complex beta, weight, mu


cdef struct Profile:
    Complex u, v


cdef struct Squares:
    double across, axial, energy  # of H's two parts, and of mu |H|^2


# A stride raises the strength by this share, where 1 would move a root as far as the next one.
cdef double SHEET_STRIDE = 0.15
cdef double[::1] GAUSS_NODES, GAUSS_WEIGHTS
GAUSS_NODES, GAUSS_WEIGHTS = np.polynomial.legendre.leggauss(8)


cdef Profile carry(Layer layer, Profile start, double distance) noexcept:
    cdef Complex cosine, sine
    cosine_and_sine(scaled(layer.beta, distance), &cosine, &sine)
    sine = sine * over(layer.beta) if layer.beta != 0 else distance
    return Profile(
        start.u * cosine + start.v * layer.weight * sine,
        start.v * cosine - start.u * layer.beta * layer.beta * over(layer.weight) * sine,
    )


@cython.final
cdef class Sheet(Loading):
    cdef bint is_tm
    cdef double kc, kz, below, thickness, above
    cdef double wall_value, wall_gradient  # the wall integrals of psi^2 and |grad psi|^2
    cdef double spacing  # in k^2, to the nearest mode with another m
    cdef Profile at_plate

    def __init__(self, is_tm, kc, kz, layers, wall_value, wall_gradient):
        self.is_tm, self.kc, self.kz = is_tm, kc, kz
        self.below, self.thickness, self.above = layers
        self.wall_value, self.wall_gradient = wall_value, wall_gradient
        self.at_plate = Profile(1, 0) if is_tm else Profile(0, 1)
        cdef double step = np.pi / sum(layers)
        self.spacing = min(step * max(2 * self.kz - step, step), 1.0)
        self.rounding = 1e-15

    cdef Layer layer(self, Complex shift, Complex electric, Complex magnetic) noexcept:
        cdef Complex contrast = electric + magnetic + electric * magnetic
        cdef Complex offset = shift * (2 + shift)
        cdef Complex square = self.kz * self.kz + offset + (1 + offset) * contrast
        return Layer(root_of(square), 1 + (electric if self.is_tm else magnetic), 1 + magnetic)

    cdef Complex mismatch(self, const State* state) noexcept:
        """The Wronskian of the solutions that start from the two plates."""
        cdef Layer filling = self.layer(state.shift, 0, 0)
        cdef Layer sheet = self.layer(state.shift, electric_of(state), state.magnetic)
        cdef Profile near = carry(sheet, carry(filling, self.at_plate, self.below), self.thickness)
        cdef Profile far = carry(filling, self.at_plate, -self.above)
        return near.u * far.v - near.v * far.u

    cdef double longest_stride(self, const State* state, double share) noexcept:
        cdef Complex electric = state.electric + state.conduction
        cdef double length = self.below + self.thickness + self.above
        cdef double contrast = size_of(electric + state.magnetic + electric * state.magnetic)
        contrast += size_of(electric) + size_of(state.magnetic)
        # A TM mode's E_z inside goes as 1 / eps, and so changes most while eps is still small.
        contrast *= max(2 * self.thickness / length / self.spacing, self.is_tm)
        return share + SHEET_STRIDE * (share + 1 / contrast)

    cdef bint settle_weak(self, State* state) noexcept:
        state.shift = 0
        return self.solve(state, &state.shift, SETTLED, self.rounding)

    cdef void add_squares(self, Squares* total, Layer layer, Profile start, double length) noexcept:
        """H is u grad(psi) in a TM mode. In a TE mode it is v grad(psi) and kc^2 u psi / mu."""
        cdef int panels = 1 + <int>min(400.0, size_of(layer.beta) * fabs(length) / 2), panel, node
        cdef double across = 0, axial = 0, width = length / panels, kc2 = self.kc * self.kc
        cdef Profile here
        for panel in range(panels):
            for node in range(GAUSS_NODES.shape[0]):
                here = carry(layer, start, width * (panel + (GAUSS_NODES[node] + 1) / 2))
                across += GAUSS_WEIGHTS[node] * squared_size(here.u if self.is_tm else here.v)
                axial += 0 if self.is_tm else GAUSS_WEIGHTS[node] * squared_size(here.u)
        across *= fabs(width) / 2
        axial *= fabs(width) / 2 * kc2 * kc2 / squared_size(layer.mu)
        total.across += across
        total.axial += axial
        total.energy += layer.mu.real * (axial + kc2 * across)

    cdef Details describe(self, const State* state) noexcept:
        cdef Layer filling = self.layer(state.shift, 0, 0)
        cdef Layer sheet = self.layer(state.shift, electric_of(state), state.magnetic)
        cdef Profile bottom = carry(filling, self.at_plate, self.below)
        cdef Profile top = carry(sheet, bottom, self.thickness)
        cdef Profile far = carry(filling, self.at_plate, -self.above)
        cdef double kc2 = self.kc * self.kc
        # Each gap's solution starts from its own plate, which is stable if the gap is cut off.
        cdef Complex scale = (top.u * far.u.conjugate() * kc2 + top.v * far.v.conjugate()) / (
            kc2 * squared_size(far.u) + squared_size(far.v)
        )
        cdef Squares total = Squares(0, 0, 0)
        self.add_squares(&total, filling, self.at_plate, self.below)
        self.add_squares(&total, sheet, bottom, self.thickness)
        far = Profile(scale * self.at_plate.u, scale * self.at_plate.v)
        self.add_squares(&total, filling, far, -self.above)
        cdef double side = total.axial * self.wall_value + total.across * self.wall_gradient
        cdef double ends = kc2 * (1 + squared_size(scale))
        return Details(side / (2 * total.energy), ends / (2 * total.energy), 0, 0, 0)
