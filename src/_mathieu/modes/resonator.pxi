# From the cross-section's root and wall integrals to a cavity's frequency, Q and their gradients.
#
# With kz = m pi / length, z = kz major and K^2 = x^2 + z^2, the wall's share of 1/Q is the skin
# depth times side + ends, each a surface integral of |H|^2 over twice its volume integral:
#     TM: side = normal / (2 x^2 major),                             ends = (1 or 2) / length
#     TE: side = (x^2 value + z^2 tangential / x^2) / (2 K^2 major), ends = 2 z^2 / (K^2 length)
# A TM mode's ends count 1 for m = 0, whose field fills the whole length.

cpdef enum:
    # What to compute. LOSSES is frequency, side and ends; a gradient is in a, b and length.
    FREQUENCY, QUALITY, LOSSES, FREQUENCY_GRADIENT, QUALITY_GRADIENT


cdef struct Resonator:
    vec a, b, length, m
    vec speed  # of light in the filling
    vec skin   # skin depth times sqrt(frequency), over the filling's relative permeability
    vec loss_tangent


cdef struct Rates:
    vec by_aspect, by_log_length, by_log_size  # the last scales a and b together


cdef inline vec aspect_of_axes(vec a, vec b) noexcept nogil:
    cdef mask upright = less(a, b)
    return choose(upright, a, b) / choose(upright, b, a)


cdef inline void to_axes(const Resonator* cavity, Rates rates, vec scale, vec* out) noexcept nogil:
    cdef mask upright = less(cavity.a, cavity.b)
    cdef vec per_major = scale / choose(upright, cavity.b, cavity.a)
    cdef vec by_minor = rates.by_aspect * per_major
    cdef vec aspect = aspect_of_axes(cavity.a, cavity.b)
    cdef vec by_major = rates.by_log_size * per_major - aspect * by_minor
    out[0] = choose(upright, by_minor, by_major)
    out[1] = choose(upright, by_major, by_minor)
    out[2] = rates.by_log_length * scale / cavity.length


cdef inline void resonate(
    int figure, bint tm, const Resonator* cavity, const vec* section, vec* out
) noexcept nogil:
    """`section` is indexed by quantity, and holds those that section_quantities() names."""
    cdef vec major = choose(less(cavity.a, cavity.b), cavity.b, cavity.a)
    cdef vec per_area = splat(1.0) / (major * cavity.length)
    cdef vec per_major = per_area * cavity.length, per_length = per_area * major
    cdef vec x = section[KC_A], x2 = x * x, z = M_PI * cavity.m * major * per_length, z2 = z * z
    cdef vec k2 = x2 + z2, frequency = cavity.speed * (0.5 / M_PI) * vsqrt(k2) * per_major
    if figure == FREQUENCY:
        out[0] = frequency
        return

    cdef vec per_both = splat(1.0) / (x2 * k2), per_x2 = per_both * k2, per_k2 = per_both * x2
    cdef vec axial = z2 * per_k2
    cdef vec slope = splat(0.0)
    if figure >= FREQUENCY_GRADIENT:
        slope = section[SLOPE]
    cdef Rates log_frequency = Rates(x * slope * per_k2, -axial, -x2 * per_k2)
    if figure == FREQUENCY_GRADIENT:
        to_axes(cavity, log_frequency, frequency, out)
        return

    cdef vec side, ends
    if tm:
        side = 0.5 * section[WALL_NORMAL] * per_x2 * per_major
        ends = (1.0 + vmin(cavity.m, splat(1.0))) * per_length
    else:
        side = 0.5 * per_major * (
            x2 * per_k2 * section[WALL_VALUE] + axial * per_x2 * section[WALL_TANGENTIAL]
        )
        ends = 2.0 * axial * per_length
    if figure == LOSSES:
        out[0] = frequency
        out[1] = side
        out[2] = ends
        return
    cdef vec loss = side + ends, root_f = vsqrt(frequency)
    cdef vec quality = root_f / (cavity.skin * loss + cavity.loss_tangent * root_f)
    if figure == QUALITY:
        out[0] = quality
        return

    cdef vec stretch = 2.0 * x * slope * per_x2, by_aspect, by_log_length
    if tm:
        by_aspect = 0.5 * section[WALL_NORMAL_SLOPE] * per_x2 * per_major - stretch * side
        by_log_length = -ends
    else:
        by_aspect = 0.5 * per_major * (
            x2 * per_k2 * (section[WALL_VALUE_SLOPE] + stretch * section[WALL_VALUE])
            + axial * per_x2 * (section[WALL_TANGENTIAL_SLOPE] - stretch * section[WALL_TANGENTIAL])
        ) - 2.0 * log_frequency.by_aspect * loss
        by_log_length = (
            2.0 * axial * loss - 3.0 * ends - axial * per_x2 * per_major * section[WALL_TANGENTIAL]
        )
    # The loss is homogeneous of degree -1 in the sizes, and the skin depth goes as f^(-1/2).
    to_axes(cavity, Rates(
        by_aspect - 0.5 * loss * log_frequency.by_aspect,
        by_log_length - 0.5 * loss * log_frequency.by_log_length,
        -loss - by_log_length - 0.5 * loss * log_frequency.by_log_size,
    ), where(less(splat(0.0), cavity.skin), -quality * quality * cavity.skin / root_f), out)


cdef inline Py_ssize_t figure_size(int figure) noexcept nogil:
    return 1 if figure <= QUALITY else 3


cdef inline int deepest_quantity(int figure) noexcept nogil:
    if figure == FREQUENCY:
        return KC_A
    if figure == FREQUENCY_GRADIENT:
        return SLOPE
    return WALL_NORMAL_SLOPE if figure == QUALITY_GRADIENT else WALL_NORMAL
