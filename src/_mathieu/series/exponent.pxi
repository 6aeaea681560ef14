# The characteristic exponent nu at any a and q, from Hill's determinants, DLMF 28.29.
#
# Take det(T - a M) for each class of angular.pxi, and divide each row m > 0 by d(m) = m^2 - a, so
# that it converges. With E and O for ce and se, of even and of odd order,
#     sin^2(pi nu / 2) = -2 E_even O_even sin^2(pi sqrt(a) / 2) / a,
#     cos^2(pi nu / 2) = E_odd O_odd cos^2(pi sqrt(a) / 2).
# Their zeros are the band edges, so each keeps its digits where the other is near 1. The minors'
# changes of sign count the edges below a, which tells the band.
#
# The trailing minor F(m) tends to 1 only as 1 - q^2 / (6 m^3). It obeys
#     F(m) - F(m + 2) = -q^2 F(m + 4) / (d(m) d(m + 2)),
# and the series
#     F(m) = sum over k of (e_k (m + k - 1) + f_k) / (d(m) d(m + 2) ... d(m + 2k - 2))
# solves that term by term, with f_0 = 1, e_0 = e_1 = f_1 = 0 and
#     (4k - 2) e_k = 4 (k - 1) ((k - 1)^2 - a) e_(k-1) - q^2 (2 e_(k-2) + f_(k-2)),
#     f_k = (2k - 1) e_k - q^2 e_(k-1) / (4k).

from libc.math cimport atan2, frexp, log, rint, M_LN2

cdef enum:
    HILL_TERMS = 18  # as many factors d(m) stay within the range of a double

cdef extern from *:
    """
    /* Past exp(this), asinh(z) is log(2z) to rounding. */
    #define LARGE_LOGARITHM 40.0
    """
    const double LARGE_LOGARITHM


cdef struct Hill:
    # The rows of one parity from some harmonic up.
    Minors minors
    vec divisor  # the product of their d(m)
    vec edges    # changes of sign among the minors


cdef struct Determinants:
    # The square roots of |2 E O| for even orders and of |E O| for odd ones, over 2^exponent.
    vec even, odd, exponent
    vec edges  # the band edges below a


cdef inline vec detuning(vec m, vec a) noexcept nogil:
    """d(m), which is never zero."""
    return (m * m - a) + PIVOT_NUDGE


cdef inline vec first_series_row(vec a, vec q2) noexcept nogil:
    """An even harmonic from which HILL_TERMS terms reach rounding; the factors are empirical.

    The terms fall as powers of a / m^2 and of q^2 / m^3.
    """
    return 2.0 * nearest_integer(1.6 * vsqrt(vabs(a)) + 0.8 * rough_cbrt(q2) + 4.0)


cdef inline Hill distant_rows(vec m, vec a, const vec* e, const vec* f) noexcept nogil:
    """F(m) and F(m + 2) / d(m) over their common denominator, by Horner's rule."""
    cdef vec divisor = detuning(m, a), last = divisor, before = splat(1.0), d
    cdef Hill rows
    cdef Py_ssize_t k
    for k in range(1, HILL_TERMS):
        d = detuning(m + 2.0 * k, a)
        last = last * d + (e[k + 1] * (m + <double>k) + f[k + 1])
        before = before * d + (e[k] * (m + (k + 1.0)) + f[k])
        divisor = divisor * d
    rows.minors = Minors(last, before)
    rows.divisor = divisor
    rows.edges = splat(0.0)
    return rows


cdef inline Hill with_row(Hill rows, vec entry, vec d, vec q2) noexcept nogil:
    rows.minors = next_minors(rows.minors, entry, q2)
    cdef mask changes = less(rows.minors.last, splat(0.0)) ^ less(rows.minors.before, splat(0.0))
    rows.divisor = rows.divisor * d
    rows.edges = rows.edges + where(changes, splat(1.0))
    return rows


cdef inline void add_row(Hill* rows, mask chosen, double m, vec a, vec q2) noexcept nogil:
    cdef vec d = detuning(splat(m), a)
    cdef Hill grown = with_row(rows[0], d, d, q2)
    rows.minors.last = choose(chosen, grown.minors.last, rows.minors.last)
    rows.minors.before = choose(chosen, grown.minors.before, rows.minors.before)
    rows.divisor = choose(chosen, grown.divisor, rows.divisor)
    rows.edges = choose(chosen, grown.edges, rows.edges)


cdef inline vec rescale_rows(Hill* even, Hill* odd) noexcept nogil:
    """Bring the minors and the divisors near 1. Return the power of two that their ratio lost."""
    cdef vec minors = size_of_minors(even.minors) + size_of_minors(odd.minors)
    cdef vec divisors = vabs(even.divisor) + vabs(odd.divisor)
    even.minors = scaled_minors(even.minors, inverse_power_of_two(minors))
    odd.minors = scaled_minors(odd.minors, inverse_power_of_two(minors))
    even.divisor = even.divisor * inverse_power_of_two(divisors)
    odd.divisor = odd.divisor * inverse_power_of_two(divisors)
    return binary_exponent(minors) - binary_exponent(divisors)


cdef inline vec geometric_mean(Hill one, Hill other) noexcept nogil:
    return vsqrt(vabs(one.minors.last)) * vsqrt(vabs(other.minors.last)) / vabs(one.divisor)


cdef Determinants hill_determinants(vec a, vec q, Scratch* scratch) noexcept nogil:
    cdef vec q2 = q * q, start = first_series_row(a, q2)
    cdef vec[HILL_TERMS + 1] e, f
    cdef Py_ssize_t k, top = <Py_ssize_t>(0.5 * highest(start)) - 1
    e[0] = e[1] = f[1] = splat(0.0)
    f[0] = splat(1.0)
    for k in range(2, HILL_TERMS + 1):
        e[k] = (1.0 / (4.0 * k - 2.0)) * (
            4.0 * (k - 1.0) * ((k - 1.0) * (k - 1.0) - a) * e[k - 1]
            - q2 * (2.0 * e[k - 2] + f[k - 2])
        )
        f[k] = (2.0 * k - 1.0) * e[k] - (0.25 / k) * q2 * e[k - 1]
    cdef Hill even = distant_rows(start, a, e, f), odd = distant_rows(start + 1.0, a, e, f)
    cdef vec exponent = rescale_rows(&even, &odd)
    cdef mask begun
    for k in range(top, 0, -1):
        begun = less(splat(2.0 * k), start)
        add_row(&even, begun, 2.0 * k, a, q2)
        add_row(&odd, begun, 2.0 * k + 1.0, a, q2)
        if not k & 7:
            exponent = exponent + rescale_rows(&even, &odd)
    scratch.work += top + HILL_TERMS

    # The classes differ in their first rows alone, and se of even order has none at m = 0.
    cdef vec d = detuning(splat(1.0), a)
    cdef Hill ce_even = with_row(even, -a, splat(1.0), 2.0 * q2)
    cdef Hill ce_odd = with_row(odd, d + q, d, q2), se_odd = with_row(odd, d - q, d, q2)
    return Determinants(
        geometric_mean(ce_even, even), geometric_mean(ce_odd, se_odd), exponent,
        ce_even.edges + even.edges + ce_odd.edges + se_odd.edges,
    )


cdef struct FreeWave:
    # |sin(pi sqrt(a) / 2) / sqrt(a)| and |cos(pi sqrt(a) / 2)|, over exp(growth).
    double sine, cosine, growth


cdef inline FreeWave free_wave(double a) noexcept nogil:
    """The zeros of the two must cancel those of d(m) to the last digit."""
    cdef double root = sqrt(abs(a)), whole = rint(root), angle = 0.5 * M_PI * root, decay
    if a == 0.0:
        return FreeWave(0.5 * M_PI, 1.0, 0.0)
    if a < 0.0:
        decay = expm1(-2.0 * angle)
        return FreeWave(-0.5 * decay / root, 1.0 + 0.5 * decay, angle)
    if whole > 0.0:
        angle = 0.5 * M_PI * abs(lane(detuning(splat(whole), splat(a)), 0)) / (root + whole)
    if <int>whole & 1:
        return FreeWave(cos(angle) / root, sin(angle), 0.0)
    return FreeWave(sin(angle) / root, cos(angle), 0.0)


cdef inline double scaled_asinh(double factor, double exponent, double growth) noexcept nogil:
    """asinh(factor 2^exponent exp(growth)), whose argument may be past the range of a double."""
    cdef int own
    factor = frexp(factor, &own)
    growth += (exponent + own) * M_LN2
    if growth < LARGE_LOGARITHM:
        return asinh(factor * exp(growth))
    return growth + log(2.0 * factor) if factor else 0.0


cdef inline void exponent_in_lane(
    const Determinants* determinants, vec a, Py_ssize_t i, double* pair
) noexcept nogil:
    """Write Re nu and Im nu. Band j lies above 2j + 1 edges, and the gap at Re nu = j above 2j."""
    cdef FreeWave wave = free_wave(lane(a, i))
    cdef double sine = wave.sine * lane(determinants.even, i)
    cdef double cosine = wave.cosine * lane(determinants.odd, i)
    cdef int edges = <int>lane(determinants.edges, i), j = edges >> 1
    if j & 1:
        sine, cosine = cosine, sine  # of pi (nu - j) / 2
    pair[0] = j
    pair[1] = 0.0
    if edges & 1:
        pair[0] += atan2(sine, cosine) / (0.5 * M_PI)
    else:
        pair[1] = scaled_asinh(sine, lane(determinants.exponent, i), wave.growth) / (0.5 * M_PI)
