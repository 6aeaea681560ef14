# Hyperbolic functions in lanes. One call of the C library for each lane would cost more than the
# recurrences that they feed.


cdef struct Exponential:
    vec value, minus_one


cdef inline Exponential exponential(vec x) noexcept nogil:
    """exp(x) and exp(x) - 1, for |x| <= 708."""
    # exp(x) = 2^k exp(r). The high part of ln 2 has 21 spare bits, so its product is exact.
    cdef vec k = nearest_integer(x * 1.4426950408889634)
    cdef vec r = (x - k * 0.6931471803691238) - k * 1.9082149292705877e-10
    cdef vec power = from_bits(to_bits(k + (6755399441055744.0 + 1023.0)) << 52)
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
    cdef Exponential decay = exponential(-2.0 * vmin(splat(354.0), u0))
    cdef vec inverse = splat(1.0) / (1.0 + decay.value)
    q_scale[0] = choose(less(splat(354.0), u0), splat(0.0), decay.value * inverse * inverse)
    return vmin(splat(1.0), -decay.minus_one * inverse)
