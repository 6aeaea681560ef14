# Elementary functions in lanes. One call of the C library for each lane can cost more than the
# recurrence that it feeds.

from libc.math cimport asin, asinh, atan, cos, pow, sin

cdef extern from *:
    """
    /* 1.5 * 2^52: a double near it has no bits left for a fraction. */
    #define ROUNDER 6755399441055744.0
    """
    const double ROUNDER


cdef inline vec nearest_integer(vec value) noexcept nogil:
    """For |value| < 2^51."""
    return (value + ROUNDER) - ROUNDER


cdef inline vec whole_part(vec value) noexcept nogil:
    """Rounded down, for |value| < 2^51."""
    cdef vec nearest = nearest_integer(value)
    return nearest - where(less(value, nearest), splat(1.0))


cdef inline vec alternating(vec count) noexcept nogil:
    """(-1)^count."""
    return 1.0 - 4.0 * vabs(0.5 * count - nearest_integer(0.5 * count))


cdef inline vec inverse_power_of_two(vec value) noexcept nogil:
    """2^-e for a positive value in [2^e, 2^(e+1)), from its exponent's bits."""
    cdef uint64_t exponent = <uint64_t>2047 << 52
    return from_bits((<uint64_t>2046 << 52) - (to_bits(value) & exponent))


cdef inline vec binary_exponent(vec value) noexcept nogil:
    """e for a positive value in [2^e, 2^(e+1))."""
    return from_bits((to_bits(value) >> 52) + to_bits(splat(ROUNDER))) - (ROUNDER + 1023.0)


cdef inline vec rough_cbrt(vec value) noexcept nogil:
    """The cube root to 6 %, from above: a third of the bit pattern is a third of the exponent."""
    cdef bits third = (to_bits(value) >> 2) + (to_bits(value) >> 4)
    third = third + (third >> 4)
    third = third + (third >> 8)
    third = third + (third >> 16)
    return from_bits(third + (<uint64_t>682 << 52))


ctypedef double (*ScalarFunction)(double) noexcept nogil


cdef inline vec each_lane(ScalarFunction function, vec argument) noexcept nogil:
    cdef double[LANES] values
    cdef Py_ssize_t i
    for i in range(LANES):
        values[i] = function(lane(argument, i))
    return (<vec*>&values[0])[0]


cdef struct Exponential:
    vec value, minus_one


cdef inline Exponential exponential(vec x) noexcept nogil:
    """exp(x) and exp(x) - 1, for |x| <= 708."""
    # exp(x) = 2^k exp(r), with Taylor's series to r^13 for |r| <= ln(2) / 2.
    # The high part of ln 2 has 21 spare bits, so its product is exact.
    cdef vec k = nearest_integer(x * 1.4426950408889634)
    cdef vec r = (x - k * 0.6931471803691238) - k * 1.9082149292705877e-10
    cdef vec power = from_bits(to_bits(k + (ROUNDER + 1023.0)) << 52)
    cdef vec r2 = r * r, r4 = r2 * r2
    cdef vec series = r + r2 * (
        (1.0 / 2.0 + r * (1.0 / 6.0)) + r2 * (1.0 / 24.0 + r * (1.0 / 120.0))
        + r4 * (
            (1.0 / 720.0 + r * (1.0 / 5040.0)) + r2 * (1.0 / 40320.0 + r * (1.0 / 362880.0))
            + r4 * (
                (1.0 / 3628800.0 + r * (1.0 / 39916800.0))
                + r2 * (1.0 / 479001600.0 + r * (1.0 / 6227020800.0))
            )
        )
    )
    return Exponential(power + power * series, (power - 1.0) + power * series)


cdef inline vec vsinh(vec u) noexcept nogil:
    cdef Exponential e = exponential(u)
    return 0.5 * (e.minus_one + e.minus_one / e.value)


cdef inline vec aspect_from_u0(vec u0, vec* q_scale) noexcept nogil:
    """tanh u0. Also sets q / x^2 = sech^2(u0) / 4, which 1 - aspect^2 would lose for large u0."""
    cdef vec last = splat(354.0)  # past this, exp(-2 u0) is subnormal
    cdef Exponential decay = exponential(-2.0 * vmin(last, u0))
    cdef vec inverse = splat(1.0) / (1.0 + decay.value)
    q_scale[0] = choose(less(last, u0), splat(0.0), decay.value * inverse * inverse)
    return vmin(splat(1.0), -decay.minus_one * inverse)
