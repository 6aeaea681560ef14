# From the cross-section's root and wall integrals to a cavity's frequency, Q and their gradients.
#
# With z = m pi major / length, the wavenumber times the major semi-axis is K = sqrt(x^2 + z^2).
#
# A wall of skin depth delta dissipates mu_0 omega delta / 4 times the surface integral of |H|^2,
# and the mode stores mu / 2 times its volume integral. So the wall's share of 1/Q is delta / mu_r
# times the first integral over twice the second. That ratio is called `side` for the side wall and
# `ends` for the plates. A TM mode's H goes as grad(psi) cos(kz z). A TE mode's has the parts
# kz grad(psi) cos(kz z) and kc^2 psi sin(kz z). The area integral of |grad psi|^2 is kc^2, so
#     TM: side = normal / (2 x^2 major),                             ends = (1 or 2) / length
#     TE: side = (x^2 value + z^2 tangential / x^2) / (2 K^2 major), ends = 2 z^2 / (K^2 length)
# A TM mode's ends count 1 for m = 0, where the mean of cos^2 is 1 rather than 1/2.


cdef struct Resonator:
    # CavityColumns has their meanings.
    vec a, b, length, m, speed, mu_r, loss_tangent, frequency
    Surface side, ends
    bint is_guide, is_one_surface
    bint with_parts           # whether any figure of the walls but Q itself is wanted
    vec steepness, impedance  # as in Extremes, in each lane, but the second over (pi mu_0)^2


cdef struct Rates:
    vec by_aspect, by_log_length, by_log_size  # the last scales a and b together


cdef struct Gradient:
    vec by_a, by_b, by_length


cdef inline vec aspect_of_axes(vec a, vec b) noexcept nogil:
    cdef mask upright = less(a, b)
    return choose(upright, a, b) / choose(upright, b, a)


cdef inline Gradient to_axes(const Resonator* cavity, Rates rates, vec scale) noexcept nogil:
    cdef mask upright = less(cavity.a, cavity.b)
    cdef vec per_major = scale / choose(upright, cavity.b, cavity.a)
    cdef vec by_minor = rates.by_aspect * per_major
    cdef vec aspect = aspect_of_axes(cavity.a, cavity.b)
    cdef vec by_major = rates.by_log_size * per_major - aspect * by_minor
    return Gradient(
        choose(upright, by_minor, by_major), choose(upright, by_major, by_minor),
        rates.by_log_length * scale / cavity.length,
    )


cdef inline Rates loss_rates(
    vec ratio, vec by_aspect, vec by_log_length, Skins skins, Rates log_frequency
) noexcept nogil:
    """Of one wall's skin depth times its `side` or `ends`, which goes as 1 / size."""
    cdef vec skin = skins.resistive, through_depth = skins.rate * ratio
    return Rates(
        skin * by_aspect + through_depth * log_frequency.by_aspect,
        skin * by_log_length + through_depth * log_frequency.by_log_length,
        through_depth * log_frequency.by_log_size - skin * (ratio + by_log_length),
    )


cdef inline vec squared_skin(Skins skins) noexcept nogil:
    return skins.resistive * skins.resistive + skins.reactive * skins.reactive


cdef inline inlined resonate(
    int needs, bint tm, bint is_plain, Resonator* cavity, const vec* section, vec* figures
) noexcept nogil:
    """Set every figure that has these needs, or fewer. `section` is indexed by quantity.

    `is_plain` promises a cavity of one smooth metal, with no parts wanted.
    """
    cdef vec major = choose(less(cavity.a, cavity.b), cavity.b, cavity.a)
    cdef vec per_area = splat(1.0) / (major * cavity.length)
    cdef vec per_major = per_area * cavity.length, per_length = per_area * major
    cdef vec hertz = cavity.speed * (0.5 / M_PI) * per_major
    cdef vec x = section[KC_A], x2 = x * x, z = M_PI * cavity.m * major * per_length, z2 = z * z
    if not is_plain and cavity.is_guide:
        z = cavity.frequency / hertz
        # Far below cut-off the skin would no longer be thin, so the figures stop changing there.
        z = vmax(0.01 * x, z)
        z2 = (z - x) * (z + x)
    cdef vec k2 = z * z if not is_plain and cavity.is_guide else x2 + z2
    cdef vec frequency = hertz * vsqrt(k2)
    figures[FREQUENCY] = frequency
    figures[CUTOFF] = hertz * x
    if not needs:
        return

    cdef vec per_both = splat(1.0) / (x2 * k2), per_x2 = per_both * k2, per_k2 = per_both * x2
    cdef vec axial = z2 * per_k2, slope = section[SLOPE] if needs & NEEDS_SLOPE else splat(0.0)
    cdef Rates log_frequency = Rates(x * slope * per_k2, -axial, -x2 * per_k2)
    cdef Gradient gradient
    if needs & NEEDS_SLOPE:
        gradient = to_axes(cavity, log_frequency, frequency)
        figures[FREQUENCY_BY_A] = gradient.by_a
        figures[FREQUENCY_BY_B] = gradient.by_b
        figures[FREQUENCY_BY_LENGTH] = gradient.by_length
    if not needs & NEEDS_WALLS:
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
    if not is_plain and cavity.is_guide:
        ends = splat(0.0)
    cdef vec root_f = vsqrt(frequency), magnetic = cavity.mu_r * root_f
    cdef Skins of_side = smooth_skins(cavity.side.skin) if is_plain else skins_of(
        &cavity.side, frequency, root_f
    )
    cdef Skins of_ends = of_side
    cdef vec largest = squared_skin(of_side)
    if not (is_plain or cavity.is_one_surface):
        of_ends = skins_of(&cavity.ends, frequency, root_f)
        largest = vmax(largest, squared_skin(of_ends))
    if not is_plain:
        cavity.steepness = vmax(vmax(of_side.steepness, of_ends.steepness), cavity.steepness)
    # The filling's impedance is mu times its speed.
    cdef vec small = SMALL_IMPEDANCE / M_PI * cavity.mu_r * cavity.speed
    largest = largest * frequency
    cavity.impedance = vmax(where(less(small * small, largest), largest), cavity.impedance)
    cdef vec side_loss = of_side.resistive * side, end_loss = of_ends.resistive * ends
    cdef vec quality = magnetic / (side_loss + end_loss + cavity.loss_tangent * magnetic)
    figures[QUALITY] = quality
    if not is_plain and cavity.with_parts:
        figures[SIDE] = side
        figures[ENDS] = ends
        figures[SIDE_QUALITY] = magnetic / side_loss
        figures[END_QUALITY] = magnetic / end_loss
        figures[SKIN_DEPTH] = (side_loss + end_loss) / ((side + ends) * root_f)
        # Slater's theorem.
        figures[WALL_SHIFT] = -0.5 * (of_side.reactive * side + of_ends.reactive * ends) / magnetic
    if not needs & NEEDS_SLOPE:
        return

    # The derivatives of the formulas at the top. `stretch` is that of ln x^2 in the aspect.
    cdef vec stretch = 2.0 * x * slope * per_x2, side_by_aspect, side_by_length
    cdef vec ends_by_aspect = splat(0.0), ends_by_length = -ends
    if tm:
        side_by_aspect = 0.5 * section[WALL_NORMAL_SLOPE] * per_x2 * per_major - stretch * side
        side_by_length = splat(0.0)
    else:
        side_by_aspect = 0.5 * per_major * (
            x2 * per_k2 * (section[WALL_VALUE_SLOPE] + stretch * section[WALL_VALUE])
            + axial * per_x2 * (section[WALL_TANGENTIAL_SLOPE] - stretch * section[WALL_TANGENTIAL])
        ) - 2.0 * log_frequency.by_aspect * side
        side_by_length = axial * (2.0 * side - per_x2 * per_major * section[WALL_TANGENTIAL])
        ends_by_aspect = -2.0 * log_frequency.by_aspect * ends
        ends_by_length = (2.0 * axial - 3.0) * ends
    cdef Rates first = loss_rates(side, side_by_aspect, side_by_length, of_side, log_frequency)
    cdef Rates second = loss_rates(ends, ends_by_aspect, ends_by_length, of_ends, log_frequency)
    cdef mask lossless = equal(side_loss + end_loss, splat(0.0))
    gradient = to_axes(cavity, Rates(
        first.by_aspect + second.by_aspect, first.by_log_length + second.by_log_length,
        first.by_log_size + second.by_log_size,
    ), where(invert(lossless), -quality * quality / magnetic))
    figures[QUALITY_BY_A] = gradient.by_a
    figures[QUALITY_BY_B] = gradient.by_b
    figures[QUALITY_BY_LENGTH] = gradient.by_length
