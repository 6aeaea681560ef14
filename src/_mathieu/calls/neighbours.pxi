# The mode nearest in frequency to a working one. Wavenumbers are times the major semi-axis.

cdef struct Nearest:
    double offset  # the neighbour's wavenumber less the working mode's
    double family, n, p, m


cdef inline void compare_root(
    Nearest* best, Root root, const Indices* own, double own_k, double step
) noexcept nogil:
    """Take the root's mode just below or just above the working one, if that is nearer."""
    cdef bint is_own = root.family == own.family and root.n == own.n and root.p == own.p
    cdef double below = own.m - 1 if is_own else floor(other_leg(own_k, root.x) / step), m, offset
    cdef int side, least_m = not root.family & FAMILY_TM
    for side in range(2):
        m = below + side * (1 + is_own)
        offset = sqrt(root.x * root.x + m * step * m * step) - own_k
        if least_m <= m <= MAX_HALF_WAVES and fabs(offset) < fabs(best.offset):
            best[0] = Nearest(offset, root.family, root.n, root.p, m)


cdef double rival_bound(double x, double next_x, double m, double step) noexcept nogil:
    """Two sure neighbours bound the gap: those with the next m, and with the next n."""
    return min(hypot(x, (m + 1) * step), hypot(x + fabs(next_x - x), m * step)) * (1 + 1e-12)


def rival_bounds(const double[::1] x, const double[::1] next_x, double m, const double[::1] step):
    """The greatest over a sweep."""
    cdef double bound = 0.0
    cdef Py_ssize_t i
    for i in range(x.shape[0]):
        bound = max(bound, rival_bound(x[i], next_x[i], m, step[i]))
    return bound


def compare_rival(
    double[:, ::1] best, rival, const double[::1] x, own, const double[::1] own_k,
    const double[::1] step,
):
    """At each point of a sweep. The rows of `best` are the members of a Nearest."""
    cdef Root root = Root(rival[0], rival[1], rival[2], 0.0, 0.0)
    cdef Indices mode = Indices(own[0], own[1], own[2], own[3])
    cdef Py_ssize_t i
    for i in range(x.shape[0]):
        root.x = x[i]
        compare_root(<Nearest*>&best[i, 0], root, &mode, own_k[i], step[i])


def nearest_kept(Body body not None, mode):
    """For one cavity: the gap, the neighbour's frequency and its indices. It is None unless the
    kept atlas has every rival."""
    cdef Indices own = indices_of(body, mode, False)
    cdef double aspect = body.thinnest, major = body.major
    cdef double step = M_PI * major / body.columns.length.data[0]
    cdef double x = VECTOR.look_up(KC_A, own.family, own.n, own.p, aspect)
    cdef double next_x = VECTOR.look_up(KC_A, own.family, own.n + 1, own.p, aspect)
    cdef double bound = rival_bound(x, next_x, own.m, step)
    cdef double own_k = sqrt(x * x + own.m * step * own.m * step)
    if isnan(x + next_x) or bound > KEPT_ORDERS:
        return None
    cdef RootList found = Bands.__new__(Bands, aspect, step).roots(0.0, bound)
    cdef Nearest best = Nearest(INFINITY, 0, 0, 0, 0)
    cdef Py_ssize_t i
    for i in range(found.count):
        compare_root(&best, found.roots[i], &own, own_k, step)
    cdef double per_k = body.columns.speed.data[0] / (2 * M_PI * major)
    indices = <int>best.family, <int>best.n, <int>best.p, <long>best.m
    return per_k * fabs(best.offset), per_k * (own_k + best.offset), indices
