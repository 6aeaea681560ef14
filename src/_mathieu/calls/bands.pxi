# The modes in a band of wavenumbers: about how many they are, which roots they need, and a list.
#
# Wavenumbers are times the major semi-axis. A mode has k^2 = x^2 + (m step)^2, where x is its root
# and step = pi major / length. A guide has step = 0, and one mode for each root.

cdef extern from *:
    """
    /* A count may err within rounding of a root, so the bounds on x are widened by this share. */
    #define BAND_MARGIN 1e-11
    """
    const double BAND_MARGIN

cdef enum:
    LAYER_SAMPLES = 256  # an estimate sums over at most so many values of m


cdef inline double other_leg(double k, double known) noexcept nogil:
    return sqrt(max((k - known) * (k + known), 0.0))


cdef double estimate_roots(double aspect, double x, bint tm) noexcept nogil:
    """About how many TE or TM roots lie below x, from Weyl's law with its perimeter term.

    The perimeter is Ramanujan's. On a thin ellipse the TE roots of rank 1, pi/2 apart, are more.
    """
    cdef double per_pi = 3.0 * (1.0 + aspect) - sqrt((3.0 + aspect) * (1.0 + 3.0 * aspect))
    cdef double weyl = x * (aspect * x + (-per_pi if tm else per_pi)) / 4.0
    if x <= root_floor(FAMILY_TM if tm else 0, aspect):
        return 0.0
    return max(weyl, 0.0 if tm else 2.0 * x / M_PI)


cpdef double estimate_count(double aspect, double x) noexcept nogil:
    return estimate_roots(aspect, x, False) + estimate_roots(aspect, x, True)


cdef class Bands:
    cdef readonly double aspect, step

    def __cinit__(self, double aspect, double step):
        self.aspect = aspect
        self.step = step

    cdef inline double lowest_m(self, int family) noexcept nogil:
        return 0.0 if family & FAMILY_TM or not self.step else 1.0

    cdef double floor(self) noexcept:
        """A bound under every mode."""
        return min(hypot(LOWEST_TE_ROOT, self.step), root_floor(FAMILY_TM, self.aspect))

    cdef double estimate(self, double k) noexcept:
        """About how many modes lie below k: the roots for each m, summed by the midpoint rule."""
        cdef double total = estimate_roots(self.aspect, k, True), x
        if not self.step:
            return total + estimate_roots(self.aspect, k, False)
        cdef double layers = floor(other_leg(k, LOWEST_TE_ROOT) / self.step)
        cdef Py_ssize_t samples = <Py_ssize_t>min(layers, <double>LAYER_SAMPLES), i
        for i in range(samples):
            x = other_leg(k, (0.5 + (i + 0.5) * layers / samples) * self.step)
            total += layers / samples * estimate_count(self.aspect, x)
        return total

    cdef double estimate_bound(self, double low, double count) noexcept:
        """About where `count` modes above `low` end, to a thousandth of the way."""
        cdef double target = self.estimate(low) + count, short = low, enough = low + 1.0, middle
        while self.estimate(enough) < target:
            short, enough = enough, low + 4.0 * (enough - low)
        for _ in range(60):
            middle = 0.5 * (short + enough)
            if self.estimate(middle) < target:
                short = middle
            else:
                enough = middle
            if enough - short < 1e-3 * (enough - low):
                break
        return enough

    cdef int add_family(
        self, RootList found, int family, double low, double high, Workspace* workspace
    ) except -1 nogil:
        """Each m needs a range of x. Two ranges are joined unless it costs less to count than to
        solve the gap between them, which holds a root of each order for each pi / aspect.
        """
        cdef double lowest = self.lowest_m(family), m = lowest
        low *= 1.0 - BAND_MARGIN
        high *= 1.0 + BAND_MARGIN
        if self.step:
            m = max(floor(other_leg(high, root_floor(family, self.aspect)) / self.step), lowest)
        cdef double bottom = other_leg(low, m * self.step), top, next_bottom
        while m > lowest:
            top = other_leg(high, m * self.step)
            next_bottom = other_leg(low, (m - 1.0) * self.step)
            if next_bottom - top < M_PI / self.aspect:
                break  # and the gaps only shrink from here
            found.add_between(family, bottom, top, workspace)
            bottom = next_bottom
            m -= 1.0
        return found.add_between(family, bottom, other_leg(high, lowest * self.step), workspace)

    cpdef RootList roots(self, double low, double high, advance=None):
        """All that the modes with low <= k <= high need, and perhaps others."""
        cdef RootList found = RootList.__new__(RootList)
        cdef Workspace workspace
        cdef int family
        found.aspect = self.aspect
        found.advance = advance
        open_workspace(&workspace, None)
        try:
            for family in range(1 + (FAMILY_ODD | FAMILY_TM)):
                if high <= KEPT_ORDERS:
                    self.add_family(found, family, low, high, &workspace)
                else:
                    with nogil:
                        self.add_family(found, family, low, high, &workspace)
        finally:
            close_workspace(&workspace)
        return found

    cdef inline double half_waves(
        self, const Root* root, double low, double high, double* first
    ) noexcept:
        """How many of a root's modes lie in the band, and the m of the first."""
        first[0] = 0.0
        if root.x > high or not self.step:
            return low <= root.x <= high
        first[0] = max(ceil(other_leg(low, root.x) / self.step), self.lowest_m(root.family))
        return max(floor(other_leg(high, root.x) / self.step) - first[0] + 1.0, 0.0)

    cdef double count(self, RootList found, double low, double high) noexcept:
        cdef double total = 0.0, first
        cdef Py_ssize_t i
        for i in range(found.count):
            total += self.half_waves(&found.roots[i], low, high, &first)
        return total
