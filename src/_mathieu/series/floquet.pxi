# The solutions of Mathieu's equation at any a and q, and the Floquet solutions me.
#
# One path carries both basic solutions of DLMF 28.2.5 over a period. With A and B for the two at
# pi/2, a period multiplies (w, w') by
#     M = [[cos theta, 2 B B'], [2 A A', cos theta]],   sin^2(theta / 2) = -A' B = 1 - A B',
# which is DLMF 28.2.6-11 with theta = pi nu. So k periods give cos(k theta) on the diagonal, and
# sin(k theta) / sin(theta) times the entries off it. A point is always reached forward from the
# period's start: the way back would run against the growth, and lose all digits.

from libc.math cimport copysign, exp, expm1, fma

cdef extern from *:
    """
    #define PI_REMAINDER 1.2246467991473532e-16 /* pi less M_PI */
    """
    const double PI_REMAINDER


cdef struct Periods:
    # (w, w') after so many periods is (value, slope) times growth^2, which may overflow alone.
    double count, value, slope, growth


cdef Periods after_periods(const Jet* half, Py_ssize_t i, bint odd, double k) noexcept nogil:
    """In lane i, from the two solutions at pi/2."""
    cdef double sine2 = -lane(half.slope, i) * lane(half.value_q, i)
    cdef double cosine2 = lane(half.value, i) * lane(half.slope_q, i)
    # Near theta = pi, measure from there, so that the smaller of the two keeps its digits.
    cdef double sign = -1.0 if cosine2 < sine2 else 1.0, small = min(sine2, cosine2)
    cdef double root = sqrt(abs(small)), sine = 2.0 * root * sqrt(1.0 - small)
    cdef double diagonal = 1.0, off = k, growth = 1.0, theta
    if small > 0.0:
        theta = 2.0 * asin(root)
        diagonal, off = cos(k * theta), sin(k * theta) / sine
    elif small < 0.0:
        theta = 2.0 * asinh(root)
        off = -0.5 * expm1(-2.0 * k * theta)
        diagonal, off, growth = 1.0 - off, off / sine, exp(0.5 * k * theta)
    if sign < 0.0:
        growth, off = growth * (-1.0 if <int64_t>k & 1 else 1.0), -off
    if odd:
        off *= 2.0 * lane(half.value_q, i) * lane(half.slope_q, i)
        return Periods(k, off, diagonal, growth)
    return Periods(k, diagonal, off * 2.0 * lane(half.value, i) * lane(half.slope, i), growth)


cdef struct Solutions:
    Path path
    bint has_half
    Jet half
    Periods[LANES] periods  # those that each lane last needed


cdef void begin_solutions(Solutions* both, vec a, vec q) noexcept nogil:
    """With a unit of 0, the q derivative obeys the plain equation, and is the odd solution."""
    cdef vec zero = splat(0.0), one = splat(1.0)
    cdef Py_ssize_t i
    begin_path(
        &both.path, Equation(-1.0, q, a, zero), zero, splat(M_PI), vsqrt(vabs(a) + 2.0 * vabs(q)),
        Jet(one, zero, zero, one), True, zero,
    )
    both.has_half = False
    for i in range(LANES):
        both.periods[i] = Periods(-1.0, 0.0, 0.0, 0.0)


cdef bint evaluate_solution(
    Solutions* both, bint odd, bint dv, vec v, vec* result, Scratch* scratch
) noexcept nogil:
    cdef vec distance = where(invert(is_nan(v)), vabs(v)), k = whole_part(distance * (1.0 / M_PI))
    cdef double[LANES] values
    cdef Py_ssize_t i
    cdef Jet jet
    for i in range(LANES):
        values[i] = fma(-lane(k, i), M_PI, lane(distance, i)) - lane(k, i) * PI_REMAINDER
    cdef vec rest = vmin(vmax((<vec*>&values[0])[0], splat(0.0)), splat(M_PI))
    if not both.has_half and highest(k) > 0.0:
        if not follow_path(&both.path, splat(0.5 * M_PI), &jet, scratch):
            return False
        both.half, both.has_half = scaled_jet(jet, 1.0 / PATH_SCALE), True
    if not follow_path(&both.path, rest, &jet, scratch):
        return False
    jet = scaled_jet(jet, 1.0 / PATH_SCALE)
    cdef vec first = jet.slope if dv else jet.value, second = jet.slope_q if dv else jet.value_q
    cdef Periods* start
    cdef double value
    for i in range(LANES):
        value, start = lane(second if odd else first, i), &both.periods[i]
        if lane(k, i):
            if start.count != lane(k, i):
                start[0] = after_periods(&both.half, i, odd, lane(k, i))
            value = start.value * lane(first, i) + start.slope * lane(second, i)
            value = value * start.growth * abs(start.growth)
        # Only an overflow on the way gives NaN.
        values[i] = INFINITY if isnan(value) else value
        values[i] *= copysign(1.0, lane(v, i)) if odd != dv else 1.0
    result[0] = choose(is_nan(v), v, (<vec*>&values[0])[0])
    return True


cdef void sum_floquet(
    const Angular* angular, vec v, bint dv, vec* real, vec* imaginary
) noexcept nogil:
    """DLMF 28.14.1 for a fractional order, by Horner's rule from both ends to the middle."""
    cdef vec cos2 = each_lane(cos, 2.0 * v), sin2 = each_lane(sin, 2.0 * v), weight, swap
    cdef vec[2] x, y
    cdef Py_ssize_t middle = -angular.symmetry.first // 2, side, step, k
    for side in range(2):
        x[side] = y[side] = splat(0.0)
        for step in range(middle if side else angular.size - middle):
            k = step if side else angular.size - 1 - step
            weight = harmonic(angular, k) + angular.symmetry.shift if dv else splat(1.0)
            x[side] = x[side] + angular.c[k] * weight
            if k != middle:
                swap = x[side] * cos2 - y[side] * sin2
                y[side] = x[side] * sin2 + y[side] * cos2
                x[side] = swap
    cdef vec cosine = each_lane(cos, angular.symmetry.shift * v)
    cdef vec sine = each_lane(sin, angular.symmetry.shift * v)
    if dv:
        cosine, sine = -sine, cosine
    real[0] = (x[0] + x[1]) * cosine - (y[0] - y[1]) * sine
    imaginary[0] = (x[0] + x[1]) * sine + (y[0] - y[1]) * cosine
