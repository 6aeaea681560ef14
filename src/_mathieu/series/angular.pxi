# The angular eigenproblem: characteristic values, Fourier coefficients and their q derivatives.
#
# The recurrences DLMF 28.4.5-8 are (T - lam M) c = 0, with T tridiagonal: m^2 on the diagonal and
# q beside it. Row k belongs to the harmonic m = first + 2k. M is the identity except that its
# first entry is 1/2 for ce of even order, where c[0] stores 2 A_0, which makes T symmetric.
#
# An order that is not whole has the same recurrence, DLMF 28.14, over the harmonics n + 2k of
# both signs. They are first + 2k + shift, where `first` lies as far below zero as is needed.
#
# T - lam M is factorised from both ends toward the twist, the last row with m^2 <= lam + 2|q|.
# The coefficients peak there and fall without a zero beyond it, so c[twist] = 1 is a safe scale.
# The rows above the twist have positive pivots, so those below it give a Sturm count.

cdef enum:
    EIGEN_ITERATION_LIMIT = 200  # bisection at every second step ends within 140
    FREE_RAYLEIGH_STEPS = 12     # after these, every second step bisects

cdef extern from *:
    """
    /* The series ends where its terms have fallen by this, which is below rounding. */
    #define SERIES_FALL 1e17
    /* A floor under q there. It keeps the terms that vanish at q = 0 while their slopes do not. */
    #define LEAST_COUPLING 1e-3
    /* Added to a pivot, this turns an exact zero into one that can be divided by. */
    #define PIVOT_NUDGE 1e-100
    /* Past this q / pivot, substitution loses two digits, and takes the careful way. That way
       avoids each step that would lose more than one. */
    #define SMALL_PIVOT 100.0
    #define CANCELLING_PIVOT 8.0
    /* A correction of this share of the eigenvalues' spacing leaves its square, below rounding. */
    #define SETTLED_CHARACTERISTIC 2e-9
    /* c is at most a few times its value at the twist, so c.c is at most this times the rows up
       to there. The figure is empirical, with a wide margin. */
    #define NORM_PER_ROW 40.0
    /* A bracket of this share of n^2 + 2|q| is as narrow as rounding lets it be. */
    #define CLOSED_BRACKET 1e-15
    """
    const double SERIES_FALL, LEAST_COUPLING, PIVOT_NUDGE, SMALL_PIVOT, CANCELLING_PIVOT
    const double SETTLED_CHARACTERISTIC, NORM_PER_ROW, CLOSED_BRACKET


cdef struct Symmetry:
    # One of the four classes of periodic Mathieu functions, or the orders that are not whole.
    bint odd           # se rather than ce
    bint node_on_axis  # the function vanishes at v = pi/2, on the minor axis
    Py_ssize_t first   # the lowest harmonic
    double mass        # M[0, 0]
    double edge        # c[-1] / c[0], from the harmonic -1 that folds onto +1
    bint fractional
    vec shift          # n modulo 2 if it is fractional, and otherwise zero


cdef inline Symmetry symmetry_of(bint odd, vec n) noexcept nogil:
    """All lanes of n must be of one order_class()."""
    cdef int kind = order_class(lane(n, 0))
    cdef vec zero = splat(0.0)
    if kind == EVEN_ORDER:
        return Symmetry(odd, odd, 2 if odd else 0, 1.0 if odd else 0.5, 0.0, False, zero)
    if kind == ODD_ORDER:
        return Symmetry(odd, not odd, 1, 1.0, -1.0 if odd else 1.0, False, zero)
    return Symmetry(False, False, 0, 1.0, 0.0, True, n - 2.0 * whole_part(0.5 * n))


cdef struct Angular:
    Symmetry symmetry
    vec n, q, lam
    vec lam_q, lam_qq
    vec twist
    vec norm        # c.M.c
    vec correction  # Rayleigh's correction to lam
    vec below       # negative pivots under the twist
    bint small_pivot
    Py_ssize_t size, twist_low, twist_high
    # Inverse pivots, each zero on the other side of the twist.
    vec* lower
    vec* upper
    # Indices -1 to size.
    vec* c
    vec* c_q
    vec* c_qq
    vec* source


cdef inline double harmonic(const Angular* angular, Py_ssize_t k) noexcept nogil:
    return angular.symmetry.first + 2 * k


cdef inline double mass(const Angular* angular, Py_ssize_t k) noexcept nogil:
    return 1.0 if k else angular.symmetry.mass


cdef inline vec eigenvalue_index(const Angular* angular) noexcept nogil:
    if angular.symmetry.fractional:
        return whole_part(angular.n)
    return 0.5 * (angular.n - <double>angular.symmetry.first)


cdef inline vec diagonal(const Angular* angular, Py_ssize_t k) noexcept nogil:
    cdef vec m = harmonic(angular, k) + angular.symmetry.shift
    if k:
        return m * m - angular.lam
    return (m * m - angular.lam) * angular.symmetry.mass + angular.symmetry.edge * angular.q


cdef inline vec dlmf_sign(const Angular* angular) noexcept nogil:
    """The sign of c[twist] in the DLMF convention.

    Past the twist the coefficients alternate for q > 0 and keep their sign for q < 0. None of them
    passes through zero as q moves, so the signs at q -> 0 hold for all q.
    """
    cdef vec own_row = 0.5 * (angular.n - angular.symmetry.shift - <double>angular.symmetry.first)
    cdef vec sign = alternating(angular.twist - own_row)
    return choose(less(angular.q, splat(0.0)), splat(1.0), sign)


cdef inline vec small_q_estimate(vec n, vec size, vec parity) noexcept nogil:
    """DLMF 28.6.1-14. For n <= 2 the last term is damped empirically, to hold up to |q| ~ 4."""
    cdef vec q2 = size * size, n2 = vmax(n * n, splat(4.0))
    cdef vec shift = q2 / (2.0 * n2 - 2.0)
    cdef vec estimate = n2 + shift * (1.0 + 0.625 * shift / n2)
    if none_of(less(n, splat(2.5))):
        return estimate
    return choose(less(splat(2.5), n), estimate, choose(
        less(splat(1.5), n),
        4.0 + q2 * (1.0 / 6.0 + 0.25 * parity - 0.028 * (1.0 + parity) * q2 / (1.0 + 0.25 * q2)),
        choose(
            less(splat(0.5), n),
            1.0 + parity * size - q2 * (0.125 + 0.0125 * parity * size),
            q2 * (0.04 * q2 - 0.5),
        ),
    ))


cdef inline vec estimate_characteristic(Symmetry symmetry, vec n, vec q) noexcept nogil:
    """A first guess, from the expansion for small q or that for large q, DLMF 28.8.1."""
    cdef vec size = vabs(q), h = vsqrt(size), parity = splat(-1.0 if symmetry.odd else 1.0)
    if symmetry.first == 1:
        # A negative q swaps ce and se of odd order, DLMF 28.2.26-28.
        parity = choose(less(q, splat(0.0)), -parity, parity)
    cdef vec s = 2.0 * n + parity, s2 = s * s, per_h = splat(1.0) / vmax(h, splat(0.5))
    cdef vec large = 2.0 * (s * h - size) - 0.125 * (s2 + 1.0) - per_h * (
        s * (s2 + 3.0) * (1.0 / 128.0) + per_h * (s2 * (5.0 * s2 + 34.0) + 9.0) * (1.0 / 4096.0)
    )
    # Empirically, the two are about equally good at this q.
    return choose(less(size, 0.14 * s2 + 1.0), small_q_estimate(n, size, parity), large)


cdef vec estimate_within_band(vec n, vec q) noexcept nogil:
    """For a fractional order: linear in n^2 from a_j to b_(j+1), which it lies between."""
    cdef vec j = whole_part(n), zero = splat(0.0), size = vabs(q)
    cdef vec low = estimate_characteristic(symmetry_of(False, zero), j, size)
    cdef vec high = estimate_characteristic(symmetry_of(True, zero), j + 1.0, size)
    return low + (high - low) * ((n - j) * (n + j) / (2.0 * j + 1.0))


cdef inline Py_ssize_t truncation(const Angular* angular) noexcept nogil:
    """Rows enough for the coefficients to fall by SERIES_FALL from the twist.

    They fall as fast as the recurrence's other solution grows (Olver, DLMF 3.6(v)).
    """
    cdef vec scale = splat(1.0) / (vabs(angular.q) + LEAST_COUPLING)
    cdef vec before = splat(1.0), now = before, after
    cdef Py_ssize_t k = angular.twist_low + 1
    cdef vec m
    while any_of(less(now, splat(SERIES_FALL))):
        m = harmonic(angular, k) + angular.symmetry.shift
        after = vmax((m * m - angular.lam) * scale, splat(2.0)) * now - before
        before = now
        now = after
        k += 1
    return max(k, angular.twist_high + 2)


cdef void add_negative_harmonics(Angular* angular) noexcept nogil:
    """Put rows ahead of the first, down to the opposite of the highest harmonic or beyond it."""
    cdef Py_ssize_t added = max(angular.size + angular.symmetry.first + 1, 0)
    angular.symmetry.first -= 2 * added
    angular.twist = angular.twist + <double>added
    angular.twist_low += added
    angular.twist_high += added
    angular.size += added


cdef inline bint lay_out(Angular* angular, Scratch* scratch) noexcept nogil:
    cdef vec turning = vsqrt(vmax(angular.lam + 2.0 * vabs(angular.q), angular.n * angular.n))
    # The last harmonic up to the turning one. The offset rounds down, but keeps an exact hit.
    angular.twist = nearest_integer(
        0.5 * (turning - (harmonic(angular, 0) + angular.symmetry.shift)) - 0.499999
    )
    angular.twist_low = <Py_ssize_t>lowest(angular.twist)
    angular.twist_high = <Py_ssize_t>highest(angular.twist)
    angular.size = truncation(angular)
    if angular.symmetry.fractional:
        add_negative_harmonics(angular)
    cdef Py_ssize_t stride = angular.size + 2
    cdef vec* memory = reserve(scratch, &scratch.angular, 6 * stride)
    if memory == NULL:
        return False
    angular.lower = memory + 1
    angular.upper = angular.lower + stride
    angular.c = angular.upper + stride
    angular.c_q = angular.c + stride
    angular.c_qq = angular.c_q + stride
    angular.source = angular.c_qq + stride
    return True


cdef inline void close_ends(const Angular* angular, vec* vector) noexcept nogil:
    vector[BEFORE_FIRST] = angular.symmetry.edge * vector[0]
    vector[angular.size] = splat(0.0)


cdef inline void substitute_upward(const Angular* angular, vec* vector) noexcept nogil:
    cdef vec q = angular.q, running = vector[angular.twist_low]
    cdef const vec* upper = angular.upper
    cdef Py_ssize_t k
    for k in range(angular.twist_low + 1, angular.size):
        running = vector[k] - q * upper[k] * running
        vector[k] = running


cdef inline void substitute_downward(const Angular* angular, vec* vector) noexcept nogil:
    cdef vec q = angular.q, running = vector[angular.twist_high]
    cdef const vec* lower = angular.lower
    cdef Py_ssize_t k
    for k in range(angular.twist_high - 1, -1, -1):
        running = vector[k] - q * lower[k] * running
        vector[k] = running


cdef void substitute_past_small_pivots(const Angular* angular, vec* vector) noexcept nogil:
    """As substitute_downward, but where a small pivot would cancel, use the next row instead."""
    cdef vec q = angular.q, from_row
    cdef mask cancels
    cdef Py_ssize_t k
    for k in range(angular.twist_high - 1, -1, -1):
        vector[k] = vector[k] - q * angular.lower[k] * vector[k + 1]
        cancels = less(splat(CANCELLING_PIVOT), vabs(q * angular.lower[k])) & less(
            splat(k + 1), angular.twist
        )
        if any_of(cancels):
            from_row = (angular.source[k + 1] - diagonal(angular, k + 1) * vector[k + 1]) / q
            vector[k] = choose(cancels, from_row - vector[k + 2], vector[k])


cdef inline vec inner(const Angular* angular, const vec* left, const vec* right) noexcept nogil:
    """left.M.right"""
    cdef vec total = angular.symmetry.mass * left[0] * right[0]
    cdef Py_ssize_t k
    for k in range(1, angular.size):
        total = total + left[k] * right[k]
    return total


cdef struct Minors:
    # The last two leading, or trailing, minors of T - lam M, up to a common factor.
    vec last, before


cdef inline Minors next_minors(Minors minors, vec entry, vec q2) noexcept nogil:
    """Add a row with this diagonal entry."""
    return Minors(entry * minors.last - q2 * minors.before, minors.last)


cdef inline Minors scaled_minors(Minors minors, vec scale) noexcept nogil:
    return Minors(minors.last * scale, minors.before * scale)


cdef inline vec size_of_minors(Minors minors) noexcept nogil:
    return vabs(minors.last) + vabs(minors.before)


cdef inline vec next_pivot(
    Minors* minors, vec entry, vec q2, Py_ssize_t k, bint may_vanish
) noexcept nogil:
    """The next inverse pivot, as a ratio of minors, so that no division waits for another.

    An entry is below 1e12, so scaling by a power of two at every eighth row keeps them in range.
    """
    cdef Minors grown = next_minors(minors[0], entry, q2)
    if may_vanish:
        grown.last = grown.last + PIVOT_NUDGE * grown.before
    minors[0] = grown
    if not k & 7:
        minors[0] = scaled_minors(grown, inverse_power_of_two(size_of_minors(grown)))
    return grown.before / grown.last


cdef inline bint factorise(Angular* angular, Scratch* scratch) noexcept nogil:
    """The pivots, the Sturm count, c and Rayleigh's correction at the present lam."""
    if not lay_out(angular, scratch):
        return False
    cdef vec q = angular.q, twist = angular.twist, zero = splat(0.0), one = splat(1.0)
    cdef vec inverse, below = zero, largest = zero, residual = zero
    cdef Minors minors = Minors(one, zero)
    cdef vec* c = angular.c
    cdef Py_ssize_t k
    for k in range(angular.size - 1, angular.twist_low, -1):
        inverse = next_pivot(&minors, diagonal(angular, k), q * q, k, False)
        angular.upper[k] = where(less(twist, splat(k)), inverse)
        c[k] = zero
    minors = Minors(one, zero)
    for k in range(angular.twist_high):
        inverse = next_pivot(&minors, diagonal(angular, k), q * q, k, True)
        inverse = where(less(splat(k), twist), inverse)
        angular.lower[k] = inverse
        below = below + where(less(inverse, zero), one)
        largest = vmax(largest, vabs(inverse))
        c[k] = zero
    angular.below = below
    angular.small_pivot = any_of(less(splat(SMALL_PIVOT), vabs(q) * largest))

    for k in range(angular.twist_low, angular.twist_high + 1):
        c[k] = where(equal(twist, splat(k)), one)
    substitute_downward(angular, c)
    substitute_upward(angular, c)
    c[BEFORE_FIRST] = zero  # diagonal() holds the edge term
    for k in range(angular.twist_low, angular.twist_high + 1):
        residual = choose(
            equal(twist, splat(k)), diagonal(angular, k) + q * (c[k - 1] + c[k + 1]), residual
        )
    close_ends(angular, c)
    angular.norm = inner(angular, c, c)
    angular.correction = residual / angular.norm
    return True


cdef inline void solve_twisted(const Angular* angular, vec* solution) noexcept nogil:
    """Solve (T - lam M) solution = source in all rows but the twist, where the solution is zero."""
    cdef vec q = angular.q, running = splat(0.0)
    cdef const vec* source = angular.source
    cdef const vec* pivots = angular.upper
    cdef Py_ssize_t k
    for k in range(angular.size - 1, angular.twist_low, -1):
        running = pivots[k] * source[k] - q * pivots[k] * running
        solution[k] = running
    running = splat(0.0)
    solution[angular.twist_low] = running
    pivots = angular.lower
    for k in range(angular.twist_high):
        running = pivots[k] * source[k] - q * pivots[k] * running
        solution[k] = running + solution[k] if k > angular.twist_low else running
    if angular.small_pivot:
        substitute_past_small_pivots(angular, solution)
    else:
        substitute_downward(angular, solution)
    substitute_upward(angular, solution)
    close_ends(angular, solution)


cdef inline vec eigenvalue_spacing(const Angular* angular) noexcept nogil:
    """The distance to the class's next eigenvalue, to a factor of two: DLMF 28.6.14, 28.8.1."""
    return vmax(4.0 * angular.n + 4.0, 8.0 * vsqrt(vabs(angular.q)) - 4.0 * angular.n)


cdef vec fractional_spacing(const Angular* angular) noexcept nogil:
    """A lower bound on the distance to the next eigenvalue, to a factor of a few.

    The eigenvalues are those of the orders |n + 2k|. Two of them pass close by each other at each
    whole order but zero.
    """
    cdef vec edge = vmax(nearest_integer(angular.n), splat(1.0))
    return 0.5 * eigenvalue_spacing(angular) * vabs(angular.n - edge)


cdef inline mask in_own_basin(const Angular* angular) noexcept nogil:
    """Whether Rayleigh's correction leads to the eigenvalue of index j and no other.

    With j negative pivots below the twist, lam lies between the two poles of the residual that
    enclose that eigenvalue alone. Right beside a pole the correction is small too, but c is huge.
    """
    return equal(angular.below, eigenvalue_index(angular)) & less(
        angular.norm, NORM_PER_ROW * (angular.twist + 2.0)
    )


cdef bint find_characteristic(Angular* angular, double tolerance, Scratch* scratch) noexcept nogil:
    """Move lam from a guess until its correction is below `tolerance` of the eigenvalue spacing.

    The correction is left unapplied, so that the factorisation still belongs to lam.
    """
    cdef bint fractional = angular.symmetry.fractional
    cdef vec index = eigenvalue_index(angular), spacing = eigenvalue_spacing(angular)
    cdef vec enough = tolerance * (fractional_spacing(angular) if fractional else spacing)
    # |dlam/dq| < 2 encloses the eigenvalue.
    cdef vec reach = 2.0 * vabs(angular.q), low = angular.n * angular.n - reach
    cdef vec high = low + 2.0 * reach, closed = CLOSED_BRACKET * high, count, proposal
    cdef mask own, settled, too_high
    cdef int iteration
    angular.lam = vmin(vmax(angular.lam, low), high)
    for iteration in range(EIGEN_ITERATION_LIMIT):
        if not factorise(angular, scratch):
            return False
        own = in_own_basin(angular)
        settled = own & at_most(vabs(angular.correction), enough)
        if all_of(settled):
            return True
        count = angular.below + where(less(angular.correction, splat(0.0)), splat(1.0))
        too_high = less(index, count)
        low = choose(too_high, low, angular.lam)
        high = choose(too_high, angular.lam, high)
        proposal = angular.lam + choose(own, angular.correction, (index + 0.5 - count) * spacing)
        if fractional:
            # Beside a whole order, two eigenvalues can agree to rounding, and only the bracket can
            # end the search. A step goes a little too far, so that it closes from both sides.
            settled = settled | at_most(high - low, closed)
            angular.correction = vmin(
                vmax(where(own, angular.correction), low - angular.lam), high - angular.lam
            )
            if all_of(settled):
                return True
            proposal = proposal + 0.3 * choose(too_high, -closed, closed)
        if iteration < FREE_RAYLEIGH_STEPS or iteration % 2:
            proposal = choose(
                less(low, proposal) & less(proposal, high), proposal, 0.5 * (low + high)
            )
        else:
            proposal = 0.5 * (low + high)
        angular.lam = choose(settled, angular.lam + angular.correction, proposal)
    return False


cdef inline bint is_at_rounding(const Angular* angular, double tolerance) noexcept nogil:
    """Whether lam is as good as the entries of T allow."""
    return all_of(at_most(
        vabs(angular.correction), tolerance * (vabs(angular.lam) + 2.0 * vabs(angular.q) + 1.0)
    ))


cdef inline void apply_correction(Angular* angular) noexcept nogil:
    """Move lam and c by Rayleigh's correction, which squares their error, with the same pivots."""
    cdef vec correction = angular.correction
    cdef vec* c = angular.c
    cdef vec* change = angular.c_q
    cdef Py_ssize_t k
    for k in range(angular.size):
        angular.source[k] = correction * c[k]
    angular.source[0] = angular.source[0] * angular.symmetry.mass
    solve_twisted(angular, change)
    for k in range(-1, angular.size):
        c[k] = c[k] + change[k]
    angular.lam = angular.lam + correction
    angular.norm = inner(angular, c, c)


cdef inline vec characteristic_slope(const Angular* angular) noexcept nogil:
    """lam_q, which is c.T_q.c over c.M.c."""
    cdef const vec* c = angular.c
    cdef vec lam_q = 0.5 * c[BEFORE_FIRST] * c[0]
    cdef Py_ssize_t k
    for k in range(angular.size):
        lam_q = lam_q + c[k] * c[k + 1]
    return 2.0 * lam_q / angular.norm


cdef inline void differentiate(Angular* angular) noexcept nogil:
    """lam_q and c_q, from (T - lam M) c_q = (lam_q M - T_q) c."""
    cdef const vec* c = angular.c
    cdef vec lam_q = characteristic_slope(angular)
    cdef Py_ssize_t k
    angular.lam_q = lam_q
    for k in range(angular.size):
        angular.source[k] = lam_q * mass(angular, k) * c[k] - (c[k - 1] + c[k + 1])
    solve_twisted(angular, angular.c_q)


cdef inline void differentiate_again(Angular* angular) noexcept nogil:
    """lam_qq and c_qq, from (T - lam M) c_qq = lam_qq M c + 2 (lam_q M - T_q) c_q."""
    cdef const vec* c_q = angular.c_q
    cdef vec* source = angular.source
    cdef vec total = splat(0.0)
    cdef Py_ssize_t k
    for k in range(angular.size):
        source[k] = 2.0 * (angular.lam_q * mass(angular, k) * c_q[k] - (c_q[k - 1] + c_q[k + 1]))
        total = total + source[k] * angular.c[k]
    angular.lam_qq = -total / angular.norm
    for k in range(angular.size):
        source[k] = source[k] + angular.lam_qq * mass(angular, k) * angular.c[k]
    solve_twisted(angular, angular.c_qq)
