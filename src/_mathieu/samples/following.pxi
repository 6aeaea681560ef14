# What every model of a sample shares: the search for a root of its equation, the way from the empty
# cavity's mode to the loaded one, and the way back to the material.

cdef struct State:
    Complex electric, magnetic
    Complex conduction  # its part of the electric susceptibility, at the empty cavity's frequency
    Complex shift


cdef struct Details:
    double side, ends  # over the skin depth and mu_r, each wall's part of 1/Q
    double drift       # the relative error from the fields that are held at the empty frequency
    double doubt       # the relative error from the model's own uncertainty
    double mixing      # the share of the energy that lies in the neighbouring modes


cdef enum:
    DETAIL_COUNT = 5
    MAX_STEPS = 25
    MAX_STRIDES = 2000
    MAX_WALL_ROUNDS = 10
    STARTS = 4
    MAGNETIC = 1  # the place of that member in a State

# The search converges faster than linearly, so a step of this share leaves about its square.
cdef double SETTLED = 1e-8, ROUGHLY_SETTLED = 1e-3
# A stride stands if its root is this near to the prediction, as shares of the predicted move and of
# the shift so far. One that is this small a share of the way so far always stands.
cdef double SURPRISE = 0.15, SLACK = 0.01, LEAST_STRIDE = 1e-4
# A second root within this distance, in the unknown's logarithm, may have no cell of its own.
cdef double NEAR_FOLD = 1.5


cdef inline State state_of(const Complex[:, :] materials, Py_ssize_t row, Complex shift) noexcept:
    return State(materials[row, 0], materials[row, 1], materials[row, 2], shift)


cdef inline Complex electric_of(const State* state) noexcept:
    return state.electric + state.conduction * over(1 + state.shift)


cdef inline Complex with_walls(const Complex[:] measured, Details walls) noexcept:
    return measured[0] + scaled(measured[1], walls.side) + scaled(measured[2], walls.ends)


cdef inline Complex partly(Complex value, double share) noexcept:
    """A share of a susceptibility. A negative one is reached through lossy ones, which avoids the
    plasma resonances on the real axis."""
    if value.real >= 0 or share == 1:
        return scaled(value, share)
    cdef double angle = atan2(-fabs(value.imag), value.real)
    cdef double turned = (angle + M_PI_2) * share - M_PI_2
    return polar(share * size_of(value), copysign(turned, value.imag if value.imag else -1.0))


cdef class Loading:
    cdef double rounding  # a shift's absolute error
    cdef bint has_neighbours

    cdef Complex mismatch(self, const State* state) noexcept:
        """Zero at a mode of the loaded cavity."""
        return NAN

    cdef bint settle_weak(self, State* state) noexcept:
        """Find the shift, if the sample is weak enough to leave no doubt which root is meant."""
        return False

    cdef double longest_stride(self, const State* state, double share) noexcept:
        """The greatest share of the material that may follow this one."""
        return 8 * share if share else 1

    cdef Details describe(self, const State* state) noexcept:
        return Details(NAN, NAN, NAN, NAN, NAN)

    cdef inline Complex residual(self, const State* state, bint is_followed) noexcept:
        return self.follow(state[0]) - state.shift if is_followed else self.mismatch(state)

    cdef bint solve(
        self, State* state, Complex* unknown, double settled, double floor, bint is_followed=False
    ) noexcept:
        """Vary one member of the state from its present value. Each step goes to the zero of the
        ratio of two lines through the last three points, so that a pole nearby does no harm."""
        cdef Complex x0, x1 = unknown[0], x2, f0, f1 = self.residual(state, is_followed), f2, step
        cdef int count
        if f1 == 0:
            return True
        x2 = unknown[0] = x1 + 1e-5 * x1 + 1e7 * floor
        for count in range(MAX_STEPS):
            f2 = self.residual(state, is_followed)
            if f2 == 0:
                return True
            if count:
                step = (x2 - x0) * (x2 - x1) * f2 * (f0 - f1) * over(
                    (x2 - x0) * (f1 - f2) * f0 - (x2 - x1) * (f0 - f2) * f1
                )
            else:
                step = (x1 - x2) * f2 * over(f2 - f1)
            if not squared_size(step) < INFINITY:
                return False
            x0, f0, x1, f1 = x1, f1, x2, f2
            x2 = unknown[0] = x2 + step
            if size_of(step) <= settled * size_of(x2) + floor:
                return True
        return False

    cdef Complex follow(self, State whole) noexcept:
        """The shift that grows from 0 as the material grows from the filling's, or NaN."""
        cdef State state = whole
        cdef double done = 0, share = self.longest_stride(&whole, 0), before = 0
        cdef Complex shift = 0, earlier = 0, guess, rise
        cdef double allowed
        cdef bint stands
        if whole.electric == 0 and whole.magnetic == 0 and whole.conduction == 0:
            return 0
        for _ in range(MAX_STRIDES):
            share = min(share, 1.0)
            state.electric = partly(whole.electric, share)
            state.magnetic = partly(whole.magnetic, share)
            state.conduction = partly(whole.conduction, share)
            if done == 0:
                stands = self.settle_weak(&state)
            else:
                # For a weak sample, 1 / frequency² is linear in the susceptibility.
                guess = over((1 + shift) * (1 + shift))
                rise = guess - over((1 + earlier) * (1 + earlier))
                guess += scaled(rise, (share - done) / (done - before))
                state.shift = guess = over(root_of(guess)) - 1
                allowed = SURPRISE * size_of(guess - shift) + SLACK * size_of(shift)
                stands = self.solve(
                    &state, &state.shift, SETTLED if share == 1 else ROUGHLY_SETTLED,
                    max(self.rounding, 1e-17 * size_of(shift)),
                ) and (
                    size_of(state.shift - guess) <= allowed + 1e3 * self.rounding
                    or share - done < LEAST_STRIDE * done
                )
            if stands and share == 1:
                return state.shift
            if stands:
                before, done, earlier, shift = done, share, shift, state.shift
                share = done + 2 * (done - before) * done / max(before, done / 2)
                share = min(share, self.longest_stride(&whole, done))
            elif share - done < LEAST_STRIDE * done or share < 1e-60:
                break
            else:
                share = done + (share - done) / (2 if done else 4)
        return NAN

    def shifts(self, const Complex[:, :] materials):
        """For rows of the electric and magnetic susceptibilities and the conduction."""
        cdef Complex[::1] found = np.empty(materials.shape[0], complex)
        cdef Py_ssize_t row
        for row in range(materials.shape[0]):
            PyErr_CheckSignals()
            found[row] = self.follow(state_of(materials, row, 0))
        return found.base

    def details(self, const Complex[:, :] materials, const Complex[:] shifts):
        """A row of the members of `Details` for each."""
        cdef double[:, ::1] found = np.empty((materials.shape[0], DETAIL_COUNT))
        cdef State state
        cdef Py_ssize_t row
        for row in range(materials.shape[0]):
            PyErr_CheckSignals()
            state = state_of(materials, row, shifts[row])
            (<Details*>&found[row, 0])[0] = self.describe(&state)
        return found.base

    cdef bint explain(
        self, State* state, Complex* unknown, const Complex[:] measured, bint is_followed
    ) noexcept:
        """Solve for the material, less the walls' loss that it brings to the measurement."""
        cdef Complex shift
        for _ in range(MAX_WALL_ROUNDS):
            if not self.solve(state, unknown, SETTLED, 1e-12, is_followed):
                return False
            if measured[1] == 0 and measured[2] == 0:
                break
            shift = with_walls(measured, self.describe(state))
            if size_of(shift - state.shift) <= 1e-10 * size_of(shift) + self.rounding:
                break
            state.shift = shift
        # The root may be another mode's.
        shift = self.residual(state, True)
        return size_of(shift) <= 1e-5 * size_of(state.shift) + 1e3 * self.rounding

    cdef bint move_to_second_root(self, State* state, Complex* unknown) noexcept:
        """Two roots beside a fold may share a cell of the table. From one, a parabola in the
        unknown's logarithm gives the other, if that is near."""
        cdef Complex root = unknown[0], lower, higher, step
        unknown[0] = scaled(root, exp(-0.1))
        lower = self.mismatch(state)
        unknown[0] = scaled(root, exp(0.1))
        higher = self.mismatch(state)
        step = scaled((lower - higher) * over(lower + higher), 0.1)
        unknown[0] = root * polar(exp(step.real), step.imag)
        return size_of(step) < NEAR_FOLD

    def materials(
        self, const Complex[:, :] known, int unknown, const Complex[:, :] measured,
        const Complex[:, ::1] trials, const Complex[:, ::1] table,
    ):
        """Each value of one column of `known` that explains a measurement, and its shift.

        A measurement is the shift if the walls had no loss, and its slopes in `side` and `ends`.
        `table` has the shifts of a grid of `trials` of the whole susceptibility, or NaN.
        """
        cdef Py_ssize_t rows = known.shape[0], row
        cdef Complex[:, :, ::1] found = np.full((2, 2 * STARTS, rows), NAN, complex)
        cdef double[:, ::1] misses = np.full((table.shape[0] + 2, table.shape[1] + 2), INFINITY)
        cdef State state = State(0, 0, 0, 0), first
        cdef Details empty = self.describe(&state)
        cdef Py_ssize_t[STARTS] cells
        cdef Complex* value = &(<Complex*>&state)[unknown]
        cdef Complex shift, trial
        cdef int start
        for row in range(rows):
            PyErr_CheckSignals()
            shift = with_walls(measured[row], empty)
            for start in range(best_cells(table, shift, misses, cells)):
                state = state_of(known, row, shift)
                value[0], trial = 0, (&trials[0, 0])[cells[start]]
                if unknown != MAGNETIC:
                    trial = (trial - electric_of(&state)) * (1 + shift if unknown else 1)
                value[0] = trial
                first = state
                if not self.explain(&state, value, measured[row], False):
                    # This way is slower, but it cannot stray to another mode's root.
                    state = first
                    if start and not self.has_neighbours:
                        continue
                    if not self.explain(&state, value, measured[row], True):
                        continue
                found[0, start, row], found[1, start, row] = value[0], state.shift
                if not self.move_to_second_root(&state, value):
                    continue
                if self.explain(&state, value, measured[row], False):
                    found[0, STARTS + start, row] = value[0]
                    found[1, STARTS + start, row] = state.shift
        return found.base


cdef int best_cells(
    const Complex[:, ::1] table, Complex shift, double[:, ::1] misses, Py_ssize_t* cells
) noexcept:
    """The cells that come nearer to the shift than their neighbours do, the nearest first.

    `misses` has room for the table inside a border of infinities.
    """
    cdef Py_ssize_t i, j, width = table.shape[1]
    cdef double[STARTS + 1] least
    cdef Py_ssize_t[STARTS + 1] places
    cdef double miss, farthest
    cdef int count = 0, rank, neighbour
    for i in range(table.shape[0]):
        for j in range(width):
            misses[i + 1, j + 1] = squared_size(table[i, j] - shift)
    for i in range(table.shape[0]):
        for j in range(width):
            miss, farthest = misses[i + 1, j + 1], 0
            if not miss < INFINITY or misses[i, j + 1] <= miss:
                continue
            for neighbour in range(9):
                if misses[i + neighbour // 3, j + neighbour % 3] < miss:
                    break
                if misses[i + neighbour // 3, j + neighbour % 3] < INFINITY:
                    farthest = max(farthest, misses[i + neighbour // 3, j + neighbour % 3])
            else:
                rank = count
                while rank and least[rank - 1] > miss:
                    least[rank], places[rank] = least[rank - 1], places[rank - 1]
                    rank -= 1
                # Around a root the miss grows quickly. Any other cell is marked by its sign.
                least[rank] = miss
                places[rank] = (i * width + j) * (1 if farthest > 2 * miss else -1)
                count = min(count + 1, STARTS)
    # Of the marked cells, only the very best is worth a try.
    rank = 0
    for i in range(count):
        if i == 0 or places[i] >= 0:
            cells[rank] = abs(places[i])
            rank += 1
    return rank
