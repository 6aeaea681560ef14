# ce and se, in the normalisation of DLMF 28.2(vi).
#
# The Fourier series has an absolute error. At large |q| the function is far below that in its tail,
# the evanescent zone around v = 0, or around pi/2 if q < 0. There it comes from a path that runs
# the way it grows, and is scaled to meet the series at the turning point. With t the distance from
# the tail's middle, the equation is the same for both signs of q (DLMF 28.2.34-37).

cdef extern from *:
    """
    /* Depths in a tail, as the logarithm of the function's fall from the turning point. */
    #define SERIES_DEPTH 7.0      /* down to here, the series keeps 13 digits */
    #define UNDERFLOW_DEPTH 790.0 /* 45 past the least double: a path forgets such a start */
    /* The path's first value, low enough for that growth. */
    #define TAIL_SEED 0x1p-200
    """
    const double SERIES_DEPTH, UNDERFLOW_DEPTH, TAIL_SEED


cdef struct Tail:
    vec reach              # sqrt(f'' / f) at t = 0, or zero if there is no tail
    vec sine, cosine       # of t at the turning point
    bint is_deep           # in some lane, the series is not enough
    bint is_marched        # the rest has been set
    vec scale, scale_rate  # the function over the path, and its logarithmic derivative in |q|


cdef bint solve_angular(Angular* angular, bint odd, vec n, vec q, Scratch* scratch) noexcept nogil:
    """The characteristic value, to rounding. All lanes of n must be of one order_class()."""
    angular.symmetry = symmetry_of(odd, n)
    angular.n = n
    angular.q = q + 0.0  # -0.0 has a negative square root, which would send a path backward
    if angular.symmetry.fractional:
        angular.lam = estimate_within_band(n, q)
    else:
        angular.lam = estimate_characteristic(angular.symmetry, n, q)
    if not find_characteristic(angular, SETTLED_CHARACTERISTIC, scratch):
        return False
    angular.lam = angular.lam + angular.correction
    angular.lam_q = splat(0.0)  # until differentiate() is called
    return True


cdef bint find_coefficients(Angular* angular, Scratch* scratch) noexcept nogil:
    """After solve_angular(), leave c, with c[twist] = 1."""
    if not factorise(angular, scratch):
        return False
    # c errs by the error of lam over the spacing. At large q, even lam's rounding makes that show.
    if any_of(less(1e-15 * eigenvalue_spacing(angular), vabs(angular.correction))):
        apply_correction(angular)
    return True


cdef bint normalise_coefficients(Angular* angular, bint dq, Scratch* scratch) noexcept nogil:
    """Leave in c the coefficients of DLMF 28.4(iii), and with `dq` their q derivatives in c_q."""
    if not find_coefficients(angular, scratch):
        return False
    cdef vec scale = dlmf_sign(angular) / vsqrt(angular.norm), growth
    cdef Py_ssize_t k
    if dq:
        differentiate(angular)
        growth = inner(angular, angular.c, angular.c_q) / angular.norm
        for k in range(angular.size):
            angular.c_q[k] = scale * (angular.c_q[k] - growth * angular.c[k])
    else:
        memset(angular.c_q, 0, angular.size * sizeof(vec))  # the radial sums read them all the same
    for k in range(angular.size):
        angular.c[k] = scale * angular.c[k]
    return True


cdef vec sum_angular(
    const Angular* angular, const vec* c, vec cosine, vec sine, bint derivative
) noexcept nogil:
    """The Fourier series DLMF 28.4.1-4 or its derivative, by Horner's rule in exp(2iv)."""
    cdef vec cos2 = (cosine - sine) * (cosine + sine), sin2 = 2.0 * sine * cosine, swap
    cdef vec real = splat(0.0), imaginary = real
    cdef Py_ssize_t k
    for k in range(angular.size - 1, -1, -1):
        swap = real * cos2 + (
            c[k] * (harmonic(angular, k) if derivative else mass(angular, k)) - imaginary * sin2
        )
        imaginary = real * sin2 + imaginary * cos2
        real = swap
    for k in range(angular.symmetry.first):
        swap = real * cosine - imaginary * sine
        imaginary = real * sine + imaginary * cosine
        real = swap
    if angular.symmetry.odd:
        return real if derivative else imaginary
    return -imaginary if derivative else real


cdef inline mask is_odd_about(const Angular* angular, mask minor_axis) noexcept nogil:
    """About v = pi/2 in these lanes, and about v = 0 in the rest."""
    return (minor_axis & in_every_lane(angular.symmetry.node_on_axis)) | (
        invert(minor_axis) & in_every_lane(angular.symmetry.odd)
    )


cdef inline vec tail_steepness(const Tail* tail, const Angular* angular, vec sine) noexcept nogil:
    """sqrt(f'' / f) at the t with this sine, and zero past the turning point."""
    return vsqrt(vmax(tail.reach * tail.reach - 4.0 * vabs(angular.q) * sine * sine, splat(0.0)))


cdef inline mask is_past_series(
    const Tail* tail, const Angular* angular, vec cosine, vec sine
) noexcept nogil:
    """The depth is 1/2 to pi/4 of the steepness times the chord to the turning point."""
    cdef vec across = tail.sine - sine, along = cosine - tail.cosine
    cdef vec steepness2 = tail.reach * tail.reach - 4.0 * vabs(angular.q) * sine * sine
    return less(
        splat(SERIES_DEPTH * SERIES_DEPTH), 0.4 * steepness2 * (across * across + along * along)
    )


cdef inline void locate_tail(Tail* tail, const Angular* angular) noexcept nogil:
    cdef vec size = vabs(angular.q), zero = splat(0.0)
    tail.reach = vsqrt(vmax(2.0 * size - angular.lam, zero))
    tail.sine = where(less(zero, tail.reach), vmin(tail.reach / (2.0 * vsqrt(size)), splat(1.0)))
    tail.cosine = vsqrt((1.0 - tail.sine) * (1.0 + tail.sine))
    tail.is_deep = any_of(is_past_series(tail, angular, splat(1.0), zero))
    tail.is_marched = False


cdef vec underflow_point(const Tail* tail, const Angular* angular, vec turning) noexcept nogil:
    """The t at UNDERFLOW_DEPTH, or zero, by summing the steepness in strides of four path steps.

    The sum errs low, since the steepness rises inward.
    """
    cdef vec t = where(less(splat(UNDERFLOW_DEPTH), tail.reach * turning), turning)
    cdef vec depth = splat(0.0), steepness, step
    cdef mask going = less(depth, t)
    while any_of(going):
        steepness = tail_steepness(tail, angular, each_lane(sin, t))
        step = where(going, splat(4.0 * STEP_PHASE) / step_rate(vabs(angular.q), steepness))
        depth = depth + steepness * step
        t = vmax(t - step, splat(0.0))
        going = less(splat(0.0), t) & less(depth, splat(UNDERFLOW_DEPTH))
    return t


cdef bint march_tail(
    Tail* tail, Path* path, const Angular* angular, bint by_slope, bint with_q, Scratch* scratch
) noexcept nogil:
    """Lay the path, and scale it to the series' value or, for q >= 0 and `by_slope`, its slope."""
    cdef vec zero = splat(0.0), seed = splat(TAIL_SEED), sign = sign_of(angular.q)
    cdef mask mirrored = less(angular.q, zero), odd = is_odd_about(angular, mirrored)
    cdef vec turning = each_lane(asin, tail.sine), origin = underflow_point(tail, angular, turning)
    cdef vec steepest = tail_steepness(tail, angular, each_lane(sin, origin))
    cdef Jet jet = choose_jet(
        less(zero, origin), Jet(seed, seed * steepest, zero, zero), initial_jet(odd, seed, zero)
    )
    begin_path(
        path, Equation(-1.0, vabs(angular.q), angular.lam, sign * angular.lam_q), origin, turning,
        steepest, jet, with_q, splat(1.0),
    )
    if not follow_path(path, turning, &jet, scratch):
        return False
    cdef vec along = each_lane(cos, turning), across = each_lane(sin, turning)
    cdef vec cosine = choose(mirrored, across, along), sine = choose(mirrored, along, across)
    cdef vec marched = jet.slope if by_slope else jet.value
    cdef vec summed = sum_angular(angular, angular.c, cosine, sine, by_slope)
    tail.scale = summed / marched
    tail.scale_rate = (
        sign * sum_angular(angular, angular.c_q, cosine, sine, by_slope) / summed
        - (jet.slope_q if by_slope else jet.value_q) / marched
    )
    tail.is_marched = True
    return True


cdef bint evaluate_angular(
    Tail* tail, Path* path, const Angular* angular, vec v, bint dv, bint dq, vec* result,
    Scratch* scratch,
) noexcept nogil:
    cdef vec cosine = each_lane(cos, v), sine = each_lane(sin, v)
    result[0] = sum_angular(angular, angular.c_q if dq else angular.c, cosine, sine, dv)
    if not tail.is_deep:
        return True
    cdef mask mirrored = less(angular.q, splat(0.0))
    cdef vec along = vabs(choose(mirrored, sine, cosine))
    cdef vec across = vabs(choose(mirrored, cosine, sine))
    cdef mask deep = is_past_series(tail, angular, along, across)
    if none_of(deep):
        return True
    if not (tail.is_marched or march_tail(tail, path, angular, False, dq, scratch)):
        return False
    cdef vec t = each_lane(atan, across / along)
    cdef mask on_path = deep & at_most(path.origin, t)
    cdef Jet jet
    if not follow_path(path, choose(on_path, t, path.origin), &jet, scratch):
        return False
    cdef vec value = jet.slope if dv else jet.value
    if dq:
        value = sign_of(angular.q) * (
            (jet.slope_q if dv else jet.value_q) + tail.scale_rate * value
        )
    # From the first quadrant to the others, by the symmetry about each axis.
    if angular.symmetry.odd != dv:
        value = value * sign_of(sine)
    if angular.symmetry.node_on_axis != dv:
        value = value * sign_of(cosine)
    if dv:
        value = value * sign_of(angular.q)
    result[0] = choose(deep, where(on_path, value * tail.scale), result[0])
    return True
