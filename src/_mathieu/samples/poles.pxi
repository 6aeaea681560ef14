# A sample as a few currents, each with one pole in the susceptibility, that drive a few channels.
#
# A field e along current n makes it g e, with g = chi / (1 + N chi). A source s in channel c gives
# it the amplitude (K / (lambda - K) - frozen) s, where K is the frequency or its square. Channel 0
# is the working mode, with lambda = 1. `frozen` is the part that the poles already hold.

cdef enum:
    MAX_CHANNELS = 56
    MAX_CURRENTS = 200

# Below this shift, a root with a clear share of the working mode is the one that is meant. Among
# twins it is the one with the largest share. A twin's gap is below this share of the shift.
cdef double WEAK_SHIFT = 0.05, CLEAR_SHARE = 0.8, LEAST_SHARE = 0.15, TWIN_GAP = 1e-3
# The poles' errors are alike, and cancel where their shifts do, but for this share.
cdef double UNRELATED = 0.4


@cython.final
cdef class Channels:
    cdef bint is_squared
    cdef int count, neighbours  # the neighbouring modes follow the working one
    cdef const double[::1] inverse, slack, frozen  # 1 / lambda, and 1 less that
    cdef const double[:, ::1] couplings  # a row for each current
    cdef const double[:, :, ::1] forms  # of the currents and amplitudes: side, ends and drift

    def __init__(self, is_squared, neighbours, detuning, frozen, couplings, forms):
        if len(frozen) > MAX_CHANNELS or len(couplings) > MAX_CURRENTS:
            raise RuntimeError("a sample's model is too large; please report it")
        self.is_squared, self.count, self.neighbours = is_squared, len(frozen), neighbours
        self.inverse = 1 / (1 + detuning)
        self.slack = np.where(np.isinf(detuning), 1, np.nan_to_num(detuning) * self.inverse)
        self.frozen = frozen
        self.couplings, self.forms = np.ascontiguousarray(couplings), np.ascontiguousarray(forms)

    cdef inline Complex distance(self, int channel, Complex offset) noexcept:
        """1 - K / lambda"""
        return self.slack[channel] - scaled(offset, self.inverse[channel])


cdef class Poles(Loading):
    """The work arrays are safe between threads, because a row runs under the GIL."""

    cdef Channels channels
    cdef int count, electric_count
    cdef const double[::1] poles, doubts
    cdef Complex electric, magnetic  # for which `factors` and `matrix` stand
    cdef Complex[MAX_CURRENTS] factors
    cdef Complex[MAX_CHANNELS][MAX_CHANNELS] matrix
    cdef Complex[MAX_CHANNELS] amplitudes

    def __init__(self, Channels channels, poles, electric_count, doubts):
        self.channels, self.poles, self.doubts = channels, poles, doubts
        self.count, self.electric_count = len(poles), electric_count
        self.electric, self.rounding, self.has_neighbours = NAN, 1e-30, channels.neighbours

    cdef void find_factors(self, Complex electric, Complex magnetic) noexcept:
        cdef Complex chi
        cdef int n
        for n in range(self.count):
            chi = electric if n < self.electric_count else magnetic
            self.factors[n] = chi * over(1 + scaled(chi, self.poles[n]))

    cdef void take(self, const State* state) noexcept:
        """The source in each channel for a unit amplitude of each."""
        cdef Complex electric = electric_of(state), weighted
        cdef int n, i, j, size = self.channels.count
        cdef const double* coupling
        if electric == self.electric and state.magnetic == self.magnetic:
            return
        self.electric, self.magnetic = electric, state.magnetic
        self.find_factors(electric, state.magnetic)
        for i in range(size):
            for j in range(i + 1):
                self.matrix[i][j] = 0
        for n in range(self.count):
            coupling = &self.channels.couplings[n, 0]
            for i in range(size):
                weighted = scaled(self.factors[n], coupling[i])
                for j in range(i + 1):
                    self.matrix[i][j] += scaled(weighted, coupling[j])
        for i in range(size):
            for j in range(i):
                self.matrix[j][i] = self.matrix[i][j]

    cdef inline Complex offset_of(self, Complex shift) noexcept:
        """K - 1"""
        return shift * (2 + shift) if self.channels.is_squared else shift

    cdef inline Complex source(self, int channel) noexcept:
        cdef Complex total = 0
        cdef int j
        for j in range(self.channels.count):
            total += self.matrix[channel][j] * self.amplitudes[j]
        return total

    cdef Complex mismatch(self, const State* state) noexcept:
        """It leaves the amplitudes for a unit one of the working mode."""
        cdef Complex[MAX_CHANNELS][MAX_CHANNELS] system
        cdef Complex offset = self.offset_of(state.shift), below, above
        cdef int i, j, size = self.channels.count
        self.take(state)
        for i in range(1, size):
            below = self.channels.distance(i, offset)
            above = scaled(1 + offset, self.channels.inverse[i])
            above -= scaled(below, self.channels.frozen[i])
            for j in range(size):
                system[i][j] = above * self.matrix[i][j]
            system[i][i] -= below
        eliminate(&system[0][0], size, self.amplitudes)
        return self.source(0) + offset * over(1 + offset)

    cdef Complex energy(self, Complex shift, double* mixing) noexcept:
        """The sum of s^2 times the slope in K of each channel's response. The working mode's term
        is 1 / K^2. `mixing` gets the size of the neighbours' terms."""
        cdef Complex offset = self.offset_of(shift), total = 0, term
        cdef int i
        mixing[0] = 0
        for i in range(self.channels.count):
            if self.channels.frozen[i] == 0:
                term = self.amplitudes[i] * over(scaled(1 + offset, self.channels.inverse[i]))
            else:
                term = self.source(i) * over(self.channels.distance(i, offset))
            term = scaled(term * term, self.channels.inverse[i])
            total += term
            mixing[0] += size_of(term) if 0 < i <= self.channels.neighbours else 0
        return total

    cdef Complex inner_energy(self, const Complex* fields) noexcept:
        """The same for the factors' own slopes in K."""
        return 0

    cdef Complex shift_at(self, Complex offset) noexcept:
        return offset * over(1 + root_of(1 + offset)) if self.channels.is_squared else offset

    cdef bint settle_weak(self, State* state) noexcept:
        """The first start is the working mode's first order. Near a neighbour that may lead to the
        wrong root, and then the others are tried: no shift, that of all, and each neighbour's."""
        cdef Complex[MAX_CHANNELS] starts
        cdef Complex best = NAN, level
        cdef double mixing, share, floor, most = LEAST_SHARE
        cdef int i, neighbours = self.channels.neighbours
        state.shift = 0
        self.take(state)
        # An exact twin can put a pole just on the first order.
        starts[0] = starts[2] = scaled(-self.matrix[0][0] * over(1 + self.matrix[0][0]), 1.001)
        if not size_of(starts[0]) < 4 * WEAK_SHIFT:
            return False
        starts[1], floor = scaled(starts[0], 0.01), 1e-15 * size_of(starts[0]) + self.rounding
        for i in range(1, 1 + neighbours):
            starts[2] -= self.matrix[i][i]
            starts[2 + i] = self.channels.slack[i] / self.channels.inverse[i] - self.matrix[i][i]
        for i in range(3 + neighbours if neighbours else 1):
            state.shift = self.shift_at(starts[i])
            if not self.solve(state, &state.shift, SETTLED, floor):
                continue
            self.mismatch(state)
            level = 1 + self.offset_of(state.shift)
            share = 1 / size_of(self.energy(state.shift, &mixing) * level * level)
            # Only the neighbours may hold more than half of the energy.
            if size_of(state.shift) < WEAK_SHIFT and share > most and share * (1 + mixing) > 0.5:
                best, most = state.shift, share
            if most > 0.501:
                break
        state.shift = best
        return most > LEAST_SHARE and (most > CLEAR_SHARE or self.has_twin(size_of(starts[0])))

    cdef bint has_twin(self, double offset) noexcept:
        """Whether a neighbour is so near that no share of the material is weak beside the gap."""
        return self.channels.neighbours and fabs(self.channels.slack[1]) < TWIN_GAP * offset

    cdef Details describe(self, const State* state) noexcept:
        cdef Complex[MAX_CURRENTS + MAX_CHANNELS] values
        cdef Complex[3] forms
        cdef Complex field, inner, energy, level = 1 + self.offset_of(state.shift)
        cdef Complex doubt = 0, term
        cdef double mixing, gross = 0
        cdef int n, i, size = self.channels.count
        self.mismatch(state)
        for n in range(self.count):
            field = 0
            for i in range(size):
                field += scaled(self.amplitudes[i], self.channels.couplings[n, i])
            values[n] = field
        inner = self.inner_energy(values)
        for n in range(self.count):
            values[n] *= self.factors[n]
            term = scaled(values[n] * values[n], self.doubts[n])
            doubt, gross = doubt + term, gross + size_of(term)
        for i in range(size):
            values[self.count + i] = self.amplitudes[i]
        for i in range(3):
            n = self.count + size * (i < 2)  # the drift has no part in the amplitudes
            forms[i] = quadratic_form(&self.channels.forms[i, 0, 0], self.count + size, values, n)
        energy = over(self.energy(state.shift, &mixing) + forms[2] + inner)
        gross = max(size_of(doubt), UNRELATED * gross)
        gross /= size_of(self.offset_of(state.shift)) + 1e-60
        field = energy * over(level * level if self.channels.is_squared else level)
        return Details(
            (forms[0] * field).real, (forms[1] * field).real, size_of(forms[2] * energy),
            gross * size_of(energy), mixing * size_of(energy),
        )


cdef void eliminate(Complex* system, int size, Complex* solution) noexcept:
    """The solution whose first member is 1, of the equations in the rows from 1 on."""
    cdef int i, j, last
    cdef Complex* row
    cdef Complex* other
    cdef Complex factor
    for last in range(size - 1, 0, -1):
        row = other = system + last * MAX_CHANNELS
        for i in range(1, last):
            if squared_size(system[i * MAX_CHANNELS + last]) > squared_size(other[last]):
                other = system + i * MAX_CHANNELS
        factor = -over(other[last]) if other[last] != 0 else 0
        for j in range(last + 1):
            other[j], row[j] = row[j], other[j] * factor
        for i in range(1, last):
            other = system + i * MAX_CHANNELS
            for j in range(last):
                other[j] += other[last] * row[j]
    solution[0] = 1
    for i in range(1, size):
        solution[i] = 0
        for j in range(i):
            solution[i] += system[i * MAX_CHANNELS + j] * solution[j]


cdef Complex quadratic_form(
    const double* form, int width, const Complex* values, int size
) noexcept:
    cdef Complex total = 0, part
    cdef int i, j
    for i in range(size):
        part = scaled(values[i], form[i * width + i] / 2)
        for j in range(i):
            part += scaled(values[j], form[i * width + j])
        total += part * values[i]
    return scaled(total, 2)
