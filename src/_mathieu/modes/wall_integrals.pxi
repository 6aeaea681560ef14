# The wall integrals in closed form, and their derivatives in aspect along the root.
#
# On the wall psi = R S(v), the line element is l dv, and d/ds = (1/l) d/dv, d/dn = (1/l) d/du. So
#     value = R^2 int S^2 l dv,   tangential = R^2 int S'^2 / l dv,   normal = R_u^2 int S^2 / l dv,
# each over the area integral of psi^2. Green's identity for psi and its derivative in k turns that
# area integral into the Wronskian of radial.pxi. By Parseval's theorem, a mean over v is a sum over
# the Fourier coefficients of the square and those of 1/l. A lag is the index of such a coefficient.

cdef extern from *:
    """
    /* The terms of 1/l fall faster than exp(-2 aspect lag): below 1e-18 past this / aspect. */
    #define LAG_REACH 21.0
    """
    const double LAG_REACH


cdef struct WallIntegrals:
    vec value, tangential, normal


cdef struct Means:
    # Over v, of a function f alone, of f / l, and of f cos 2v / l.
    vec alone, plain, cosine


cdef struct Lags:
    # The tables that one root's means share, for lags 0 to top.
    Py_ssize_t top
    vec* inverse_length
    vec* inverse_length_rate
    vec* series
    vec* series_q
    vec* square


cdef inline vec dot(const vec* left, const vec* right, Py_ssize_t count) noexcept nogil:
    """The sum of left[i] right[i]. Four partial sums hide the latency of addition."""
    cdef vec a = splat(0.0), b = a, c = a, d = a
    cdef Py_ssize_t i = 0
    while i + 4 <= count:
        a = a + left[i] * right[i]
        b = b + left[i + 1] * right[i + 1]
        c = c + left[i + 2] * right[i + 2]
        d = d + left[i + 3] * right[i + 3]
        i += 4
    while i < count:
        a = a + left[i] * right[i]
        i += 1
    return (a + b) + (c + d)


cdef Py_ssize_t unfold(vec* out, const Angular* angular, const vec* c, bint slope) noexcept nogil:
    """Write the terms of S or S' in exp(imv), for m of both signs, and return their number."""
    cdef Py_ssize_t first = angular.symmetry.first, size = angular.size, k
    cdef double mirror = -1.0 if angular.symmetry.odd != slope else 1.0
    cdef vec value
    out[size] = splat(0.0)
    for k in range(size):
        # Products of anything smaller would be subnormal, which is slow.
        value = where(less(splat(1e-100), vabs(c[k])), c[k])
        if slope:
            value = value * harmonic(angular, k)
        out[size - 1 - k] = mirror * value
        out[size - 1 + first + k] = value
    return 2 * size - 1 + first


cdef Means average(const vec* f, const vec* table, Py_ssize_t top) noexcept nogil:
    cdef vec plain = 0.5 * f[0] * table[0], cosine = f[0] * table[1]
    cdef Py_ssize_t j
    for j in range(1, top + 1):
        plain = plain + f[j] * table[j]
        cosine = cosine + f[j] * (table[j - 1] + table[j + 1])
    return Means(f[0], 2.0 * plain, cosine)


cdef Means means_of_square(const Lags* lags, const Angular* angular, bint slope) noexcept nogil:
    """Of S^2 or S'^2, whose terms are an autocorrelation. Its symmetry halves each sum."""
    cdef const vec* c = lags.series
    cdef Py_ssize_t count = unfold(lags.series, angular, angular.c, slope), j, half
    for j in range(lags.top + 1):
        half = max(count - j, 0) // 2
        lags.square[j] = 2.0 * dot(c, c + j, half)
        if j < count and (count - j) % 2:
            lags.square[j] = lags.square[j] + c[half] * c[half + j]
    return average(lags.square, lags.inverse_length, lags.top)


cdef Means rates_of_means(
    const Lags* lags, const Angular* angular, bint slope, vec q_rate
) noexcept nogil:
    """The derivatives in aspect of the means that means_of_square() gave last."""
    cdef Means by_length = average(lags.square, lags.inverse_length_rate, lags.top)
    cdef Py_ssize_t count = unfold(lags.series_q, angular, angular.c_q, slope), j
    for j in range(lags.top + 1):
        lags.square[j] = 2.0 * q_rate * dot(lags.series, lags.series_q + j, count - j)
    cdef Means by_q = average(lags.square, lags.inverse_length, lags.top)
    return Means(by_q.alone, by_q.plain + by_length.plain, by_q.cosine + by_length.cosine)


cdef inline vec times_length(Means mean, vec aspect) noexcept nogil:
    """The mean of f l, which is that of f l^2 / l."""
    return 0.5 * (1.0 + aspect * aspect) * mean.plain - 2.0 * q_per_x2(aspect) * mean.cosine


cdef vec radial_weight_rate(Search* search, vec slope, vec q_rate) noexcept nogil:
    """The logarithmic derivative of R_u / DR (TM) or R / DR_u (TE) along the root."""
    cdef Angular* angular = &search.angular
    cdef const Radial* wall = &search.wall
    cdef vec x = search.x, aspect = search.aspect, y = wall.y, q = angular.q
    cdef vec y_rate = x + aspect * slope
    cdef double node = angular.symmetry.node_on_axis
    differentiate_again(angular)
    cdef Profile g = wall.g, g_q = wall.g_q
    cdef Profile g_qq = sum_profile(angular, angular.c_qq, &search.bessel)
    cdef vec curvature = profile_curvature(angular, y, g), g_yy = curvature / (x * x)
    # The radial equation's q derivative, in which x^2 = y^2 + 4q moves too.
    cdef vec g_yyq = (
        profile_curvature(angular, y, g_q) - (2.0 - angular.lam_q) * g.value - 4.0 * g_yy
    ) / (x * x)
    cdef Profile rate = Profile(
        g.slope * y_rate + g_q.value * q_rate, g_yy * y_rate + g_q.slope * q_rate
    )
    cdef Profile rate_q = Profile(
        g_q.slope * y_rate + g_qq.value * q_rate, g_yyq * y_rate + g_qq.slope * q_rate
    )
    cdef vec d_r_rate = (
        y_rate * g.slope + y * rate.slope + 2.0 * (q_rate * g_q.value + q * rate_q.value)
    )
    if search.tm:
        return slope / x + rate.slope / g.slope - d_r_rate / wall.d_r
    cdef vec curvature_rate = (
        profile_curvature(angular, y, rate) - (1.0 + 2.0 * node) * y_rate * g.slope
        - (2.0 * y * y_rate + (2.0 - angular.lam_q) * q_rate) * g.value
    )
    return rate.value / g.value - (
        slope * (g.slope + 2.0 * q * g_q.slope)
        + x * (rate.slope + 2.0 * (q_rate * g_q.slope + q * rate_q.slope))
        + curvature + aspect * curvature_rate + node * (wall.d_r + aspect * d_r_rate)
    ) / wall.d_r_u


cdef bint prepare_lags(
    Lags* lags, const Angular* angular, vec aspect, bint with_rate, Scratch* scratch
) noexcept nogil:
    cdef Py_ssize_t room = 2 * angular.size + 4
    cdef vec* memory = reserve(scratch, &scratch.walls, 5 * room)
    if memory == NULL:
        return False
    cdef Py_ssize_t top = min(room - 4, 2 + <Py_ssize_t>(LAG_REACH / lowest(aspect)))
    # On a thin ellipse those are many, because 1/l has sharp peaks at the tips, v = 0 and pi. But S
    # is negligible near the tips, wherever 2 sqrt(q) |cos v| exceeds its highest harmonic (DLMF
    # 28.10.1). So the peaks may be smoothed, which takes fewer terms. `clear` is sin^2 v at the
    # edge of that zone.
    cdef double clear = 1.0 - room * room / (4.0 * lowest(angular.q) + 1.0)
    cdef bint smoothed = clear > 0.0 and tapered_length(sqrt(clear)) < top
    if smoothed:
        top = <Py_ssize_t>tapered_length(sqrt(clear))
    lags[0] = Lags(
        top, memory, memory + room, memory + 2 * room, memory + 3 * room, memory + 4 * room
    )
    scratch.work += 0.1 * room * top
    tabulate_inverse_length(lags.inverse_length, aspect, top + 2)
    if with_rate:
        differentiate_inverse_length(lags.inverse_length_rate, lags.inverse_length, aspect, top + 2)
    if smoothed:
        taper(lags.inverse_length, top)
        if with_rate:
            taper(lags.inverse_length_rate, top)
    return True


cdef bint integrate_walls(
    Search* search, WallIntegrals* integrals, WallIntegrals* rates, Scratch* scratch
) noexcept nogil:
    """The integrals at a settled root and, unless `rates` is NULL, their derivatives in aspect."""
    cdef Angular* angular = &search.angular
    cdef const Radial* wall = &search.wall
    cdef vec x = search.x, aspect = search.aspect, zero = splat(0.0)
    cdef Lags lags
    if not prepare_lags(&lags, angular, aspect, rates != NULL, scratch):
        return False

    # The area integral of (R S)^2 is pi (R_u DR - R DR_u) / (2 x^2), for S normalised to pi.
    cdef Means mean = means_of_square(&lags, angular, False), change = mean
    cdef vec weight = 2.0 * x * x / mean.alone * (
        wall.r_u / wall.d_r if search.tm else -wall.r / wall.d_r_u
    )
    cdef vec slope, q_rate = zero, growth = zero
    if rates != NULL:
        slope = root_slope(search)
        q_rate = 2.0 * angular.q * slope / x - 0.5 * x * x * aspect
        change = rates_of_means(&lags, angular, False, q_rate)
        growth = (
            2.0 * slope / x - change.alone / mean.alone + radial_weight_rate(search, slope, q_rate)
        )
    if search.tm:
        integrals[0] = WallIntegrals(zero, zero, weight * mean.plain)
        if rates != NULL:
            rates[0] = WallIntegrals(zero, zero, weight * change.plain + growth * integrals.normal)
        return True

    cdef vec tangential = weight * means_of_square(&lags, angular, True).plain
    integrals[0] = WallIntegrals(weight * times_length(mean, aspect), tangential, zero)
    if rates != NULL:
        rates[0] = WallIntegrals(
            weight * (times_length(change, aspect) + aspect * (mean.plain + mean.cosine))
            + growth * integrals.value,
            weight * rates_of_means(&lags, angular, True, q_rate).plain + growth * tangential,
            zero,
        )
    return True
