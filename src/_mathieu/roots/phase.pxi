# A uniform estimate of the radial function's phase at the wall, which tells a root's rank.
#
# The Pruefer phase rises strictly with q, because |dlam/dq| < 2, so there is one root for each pi
# of it. With sigma = 2q - lam it is, to within 0.15 pi,
#     integral of sqrt(max(0, 4q sinh^2 u + sigma)) du - pi/4
#         +- atan(exp(pi sigma / (4 sqrt q))) / 2,
# with + for ce and - for se. The integral is the WKB phase, DLMF 2.7(iii). Near u = 0 the radial
# equation is that of a parabolic barrier, whose even and odd solutions give the arctangent: it is
# the phase of W(a, x) in DLMF 12.14(viii), with a = -sigma / (4 sqrt q). The bound is empirical.
# The substitution t^2 = y^2 + min(sigma, 0) turns the integral into elliptic_moments().

cdef extern from *:
    """
    /* Duplication stops once its arguments are within this ratio, where the series give 1e-5. */
    #define CARLSON_RATIO 1.15
    /* atan(exp(pi s / 4)) / 2 is within 0.01 of pi / 8 (1 + s / sqrt(s^2 + this)); empirical. */
    #define BARRIER_WIDTH2 3.24
    /* Floors that keep the elliptic integrals off their singularities cost the phase under 0.03. */
    #define PHASE_FLOOR 1e-4
    """
    const double CARLSON_RATIO, BARRIER_WIDTH2, PHASE_FLOOR


cdef struct Phase:
    vec value
    vec rate  # its derivative in the logarithm of the search's unknown


cdef struct Moments:
    vec zeroth, second


cdef inline Moments elliptic_moments(vec z2, vec a, vec b) noexcept nogil:
    """The integrals of 1 and of t^2 over sqrt((t^2 + a) (t^2 + b)), from 0 to sqrt(z2), to 1e-5.

    They are Carlson's R_F and R_D, by duplication: DLMF 19.29.4, 19.26.18, 19.26.20 and 19.36(i).
    Either a and b are positive, or both are below -z2.
    """
    cdef vec r = 1.0 + z2 / a, s = 1.0 + z2 / b, t = splat(1.0), tail = splat(0.0)
    cdef vec root_r, root_s, root_t, shift, inverse, gap_r, gap_s, gap_t, scale
    cdef double weight = 1.0
    while any_of(less(CARLSON_RATIO * vmin(t, vmin(r, s)), vmax(t, vmax(r, s)))):
        root_r = vsqrt(r)
        root_s = vsqrt(s)
        root_t = vsqrt(t)
        shift = root_r * root_s + root_t * (root_r + root_s)
        tail = tail + splat(weight) / (root_t * (t + shift))
        weight *= 0.25
        r = 0.25 * (r + shift)
        s = 0.25 * (s + shift)
        t = 0.25 * (t + shift)
    # Both series are taken about the mean of R_F.
    inverse = splat(3.0) / (r + s + t)
    gap_r = 1.0 - r * inverse
    gap_s = 1.0 - s * inverse
    gap_t = -(gap_r + gap_s)
    cdef vec spread = gap_t * gap_t - gap_r * gap_s
    scale = vsqrt(z2 * inverse / (a * b))
    tail = tail / vsqrt(inverse) + weight / 3.0 * inverse * (
        1.0 + 0.6 * gap_t + 3.0 / 14.0 * spread + 3.0 / 7.0 * gap_t * gap_t
    )
    return Moments(scale * (1.0 + 0.1 * spread), scale * z2 * tail)


cdef inline Phase radial_phase(const Angular* angular, vec y) noexcept nogil:
    cdef vec q = angular.q, sigma = 2.0 * q - angular.lam, zero = splat(0.0)
    cdef vec width2 = BARRIER_WIDTH2 * q + PHASE_FLOOR
    cdef vec a = vsqrt(sigma * sigma + PHASE_FLOOR * width2)
    cdef vec b = 4.0 * q + PHASE_FLOOR + vmax(-sigma, zero)
    cdef Moments moments = elliptic_moments(vmax(y * y + vmin(sigma, zero), zero), a, b)
    cdef vec action = moments.second + vmax(sigma, zero) * moments.zeroth
    cdef vec tunnelling = M_PI / 8.0 * (1.0 + sigma / vsqrt(sigma * sigma + width2))
    return Phase(
        action - 0.25 * M_PI + (-tunnelling if angular.symmetry.odd else tunnelling),
        action + (angular.lam - q * angular.lam_q) * moments.zeroth,
    )
