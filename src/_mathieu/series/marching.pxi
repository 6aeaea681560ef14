# Taylor steps along Mathieu's equation, for values that a series would give with few digits.
#
# Both equations are f'' = (sign (lam - 2q) - 4q s(t)^2) f: the radial one with sign = 1 and
# s = sinh, the angular one with sign = -1 and s = sin. A path runs the way its solution grows,
# which is stable, and keeps its nodes, so that each point costs a single step from the nearest.
#
# With f = sum f_k t^k and the potential sum V_k t^k, the equation gives
#     (k + 1) (k + 2) f_(k+2) = sum V_i f_(k-i),
# the method of DLMF 3.7(ii). The q derivative obeys the same with the source V_q f added.

cdef enum:
    TAYLOR_TERMS = 22     # 1.5^22 / 22! < 1e-17, where 1.5 is STEP_PHASE
    POTENTIAL_TERMS = 12  # a step is at most 1/8 long, and 0.25^12 / 12! is at rounding

cdef extern from *:
    """
    /* A path is scaled down, so that a value that saturates it is infinite when scaled back. */
    #define PATH_SCALE 0x1p-200
    #define PATH_SATURATION 1e280
    /* A step advances the phase, or the logarithm of the size, by at most this. */
    #define STEP_PHASE 1.5
    /* A step costs about as much as this many terms of a recurrence. */
    #define STEP_WORK 40.0
    """
    const double PATH_SCALE, PATH_SATURATION, STEP_PHASE, STEP_WORK


cdef struct Jet:
    # A function, its derivative in the argument, and the q derivatives of both.
    vec value, slope, value_q, slope_q


cdef inline Jet scaled_jet(Jet jet, double scale) noexcept nogil:
    return Jet(scale * jet.value, scale * jet.slope, scale * jet.value_q, scale * jet.slope_q)


cdef inline Jet per_unit_q(Jet jet, vec unit) noexcept nogil:
    """From q derivatives that are times `unit` to plain ones."""
    return Jet(jet.value, jet.slope, jet.value_q / unit, jet.slope_q / unit)


cdef struct Equation:
    double sign
    vec q, lam, lam_q


cdef struct Path:
    double sign
    bint with_q
    vec unit                  # the jet's q derivatives are times this
    vec detuning, detuning_q  # sign (lam - 2q), and its q derivative times the unit
    vec amplitude             # 2 sqrt|q|
    vec flip                  # the sign of q, by which the detuning and the potential are divided
    vec amplitude_q           # 2 sqrt(unit)
    vec origin, step, last
    Jet start
    Jet* nodes
    Py_ssize_t count, capacity
    bint finished


cdef inline Equation radial_equation(const Angular* angular) noexcept nogil:
    return Equation(1.0, angular.q, angular.lam, angular.lam_q)


cdef inline vec step_rate(vec q, vec steepest) noexcept nogil:
    """STEP_PHASE over this is the step.

    Near a turning point the potential is small, but grows as 4q t^2, which sets the scale q^(-1/4).
    The constant keeps a step within 1/8, for the sake of POTENTIAL_TERMS.
    """
    return steepest + 4.0 * vsqrt(vsqrt(q)) + 12.0


cdef void begin_path(
    Path* path, Equation equation, vec origin, vec end, vec steepest, Jet start, bint with_q,
    vec unit,
) noexcept nogil:
    """`steepest` is the largest value of sqrt|f'' / f| on the way. A q derivative needs q >= 0."""
    cdef vec span = end - origin, rate = step_rate(vabs(equation.q), steepest)
    path.sign = equation.sign
    path.with_q = with_q
    path.unit = unit
    path.flip = sign_of(equation.q)
    path.detuning = equation.sign * path.flip * (equation.lam - 2.0 * equation.q)
    path.detuning_q = equation.sign * unit * (equation.lam_q - 2.0)
    path.amplitude = 2.0 * vsqrt(vabs(equation.q))
    path.amplitude_q = 2.0 * vsqrt(unit)
    path.origin = origin
    path.step = STEP_PHASE * sign_of(span) / rate
    path.last = nearest_integer(span / path.step)
    path.start = scaled_jet(start, PATH_SCALE)
    path.count = path.capacity = 0
    path.finished = False


cdef inline void expand_potential(
    vec* terms, double sign, vec constant, vec s, vec c, vec step
) noexcept nogil:
    """step^2 times the Taylor terms of constant - s(t)^2, where s' = c and s'' = sign s."""
    cdef vec step2 = step * step
    cdef Py_ssize_t k
    terms[0] = step2 * (constant - s * s)
    terms[1] = -2.0 * (step * s) * (step2 * c)
    terms[2] = -step2 * ((step * c) * (step * c) + sign * (step * s) * (step * s))
    for k in range(3, POTENTIAL_TERMS):
        terms[k] = (4.0 * sign / (k * (k - 1.0))) * step2 * terms[k - 2]


cdef inline vec product_term(const vec* potential, const vec* terms, Py_ssize_t k) noexcept nogil:
    cdef vec total = splat(0.0)
    cdef Py_ssize_t i
    for i in range(min(k, <Py_ssize_t>POTENTIAL_TERMS - 1), -1, -1):
        total = total + potential[i] * terms[k - i]
    return total


cdef Jet taylor_step(const Path* path, Jet jet, vec t, vec fraction) noexcept nogil:
    """The jet at t + fraction * step."""
    cdef vec[POTENTIAL_TERMS] potential, potential_q
    cdef vec[TAYLOR_TERMS] f, f_q
    cdef vec step = path.step, s, c, zero = splat(0.0)
    cdef Py_ssize_t k
    if path.sign > 0.0:
        s = vsinh(t)
        # Past 1e9, cosh equals |sinh| to rounding, and the square could overflow.
        c = choose(less(splat(1e9), vabs(s)), vabs(s), vsqrt(1.0 + s * s))
    else:
        s = each_lane(sin, t)
        c = each_lane(cos, t)
    expand_potential(
        potential, path.sign, path.detuning, path.amplitude * s, path.amplitude * c, step
    )
    for k in range(POTENTIAL_TERMS):
        potential[k] = path.flip * potential[k]
    f[0] = jet.value
    f[1] = jet.slope * step
    for k in range(TAYLOR_TERMS - 2):
        f[k + 2] = product_term(potential, f, k) * (1.0 / ((k + 1.0) * (k + 2.0)))
    cdef Jet after = Jet(zero, zero, zero, zero)
    for k in range(TAYLOR_TERMS - 1, -1, -1):
        after.slope = after.slope * fraction + after.value
        after.value = after.value * fraction + f[k]
    after.slope = after.slope / step
    if not path.with_q:
        return after

    expand_potential(
        potential_q, path.sign, path.detuning_q, path.amplitude_q * s, path.amplitude_q * c, step
    )
    f_q[0] = jet.value_q
    f_q[1] = jet.slope_q * step
    for k in range(TAYLOR_TERMS - 2):
        f_q[k + 2] = (product_term(potential_q, f, k) + product_term(potential, f_q, k)) * (
            1.0 / ((k + 1.0) * (k + 2.0))
        )
    for k in range(TAYLOR_TERMS - 1, -1, -1):
        after.slope_q = after.slope_q * fraction + after.value_q
        after.value_q = after.value_q * fraction + f_q[k]
    after.slope_q = after.slope_q / step
    return after


cdef inline Jet choose_jet(mask chosen, Jet first, Jet second) noexcept nogil:
    return Jet(
        choose(chosen, first.value, second.value),
        choose(chosen, first.slope, second.slope),
        choose(chosen, first.value_q, second.value_q),
        choose(chosen, first.slope_q, second.slope_q),
    )


cdef inline Jet initial_jet(mask odd, vec size, vec size_q) noexcept nogil:
    """At t = 0, of an even function with this value or of an odd one with this slope."""
    cdef vec zero = splat(0.0)
    return choose_jet(odd, Jet(zero, size, zero, size_q), Jet(size, zero, size_q, zero))


cdef inline mask is_saturated(Jet jet) noexcept nogil:
    return less(splat(PATH_SATURATION), vmax(vabs(jet.value), vabs(jet.value_q)))


cdef bint extend_path(Path* path, Py_ssize_t wanted, Scratch* scratch) noexcept nogil:
    cdef Jet jet
    cdef mask stopped
    cdef double index
    while path.count <= wanted and not path.finished:
        if path.count == path.capacity:
            # A larger buffer starts empty. With fourfold growth, marching again adds only a third.
            path.capacity = 4 * path.capacity + 256
            path.nodes = <Jet*>reserve(scratch, &scratch.path, 4 * path.capacity)
            if path.nodes == NULL:
                return False
            path.nodes[0] = path.start
            path.count = 1
            continue
        index = path.count - 1
        jet = path.nodes[path.count - 1]
        stopped = is_saturated(jet) | at_most(path.last, splat(index))
        path.finished = all_of(stopped)
        path.nodes[path.count] = choose_jet(stopped, jet, taylor_step(
            path, jet, path.origin + vmin(splat(index), path.last) * path.step, splat(1.0)
        ))
        path.count += 1
        scratch.work += STEP_WORK
    return True


cdef bint follow_path(Path* path, vec t, Jet* scaled, Scratch* scratch) noexcept nogil:
    """The jet at t, which lies between the path's ends, still times PATH_SCALE."""
    cdef vec steps = (t - path.origin) / path.step, nearest = nearest_integer(steps)
    if not extend_path(path, <Py_ssize_t>highest(nearest), scratch):
        return False
    cdef double[4 * LANES] gathered
    cdef const double* node
    cdef Py_ssize_t i, part
    for i in range(LANES):
        node = <const double*>&path.nodes[min(<Py_ssize_t>lane(nearest, i), path.count - 1)]
        for part in range(4):
            gathered[part * LANES + i] = node[part * LANES + i]
    cdef Jet jet = (<Jet*>&gathered[0])[0]
    cdef vec at = path.origin + nearest * path.step
    scaled[0] = choose_jet(is_saturated(jet), jet, taylor_step(path, jet, at, (t - at) / path.step))
    scratch.work += STEP_WORK
    return True
