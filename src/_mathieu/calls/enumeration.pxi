# Every mode of a cavity or a guide in a band, or the first so many, within the limits and in order.

cdef double MAX_MODES = domain.MAX_MODES, MAX_HALF_WAVES = labels.MAX_HALF_WAVES
cdef object TooManyModes = domain.TooManyModes
cdef object PAST_ORDER = f"modes past the limit n <= {MAX_ORDER}"
cdef object progress_listener = progress.listener.get
# Two ways to one frequency differ by less than this, so a mode at the band's very edge is kept.
cdef double BAND_EDGE = 4e-15


cpdef double highest_bound(double aspect, bint tm) except -1:
    """Up to here every root has n <= MAX_ORDER. The limits on p and q lie higher still."""
    cdef double below, last
    orders = np.array([MAX_ORDER - 1, MAX_ORDER])
    below, last = roots("eTM" if tm else "eTE", orders, 1, aspect, FROM_ASPECT, (KC_A,))
    # The step from one order to the next changes by less than this share at such an order.
    return last + (1 - 1e-3) * (last - below)


@cython.final
cdef class Enumeration(Bands):
    cdef RootList found
    cdef double low, high  # of the band that holds the modes
    cdef double known_ceiling

    cdef double ceiling(self) except -1:
        if not self.known_ceiling:
            self.known_ceiling = min(
                hypot(highest_bound(self.aspect, False), self.step),
                highest_bound(self.aspect, True),
            )
        return self.known_ceiling

    cdef double most(self, double low, double high) noexcept:
        """More modes than a band holds. Weyl's law errs by less than two full rows of roots."""
        cdef double layers = 1 + (high / self.step if self.step else 0)
        return 1.01 * self.estimate(high) - self.estimate(low) + 2 * MAX_ORDER * layers

    cdef double search(self, double high) except -1:
        """Find the roots up to here, and return how many modes they have in the band."""
        cdef double expected
        if high > MAX_ORDER and high > self.ceiling():
            raise TooManyModes(PAST_ORDER)
        if high > MAX_HALF_WAVES * self.step > 0:
            raise TooManyModes(f"modes past the limit m <= {MAX_HALF_WAVES:,.0f}")
        self.high = high
        if progress_listener() is None:
            self.found = self.roots(self.low, high)
        else:
            expected = estimate_count(self.aspect, high)
            expected -= 0 if self.step else estimate_count(self.aspect, self.low)
            with progress.track("roots", expected) as advance:
                self.found = self.roots(self.low, high, advance)
        return self.count(self.found, self.low, high)

    cdef double whole_band(self, double high) except -1:
        cdef double modes = self.estimate(high) - self.estimate(self.low)
        if modes > 1.1 * MAX_MODES:
            raise TooManyModes(f"about {modes:.2g} modes, past the limit of {MAX_MODES:,.0f}")
        return self.search(high)

    cdef double first(self, double count, double high) except -1:
        """The lowest `count` modes in the band, or all that it holds, and perhaps a few more."""
        cdef double floor = max(self.low, self.floor()), bound = floor, top, found, middle, within
        # The true count strays from Weyl's law by about the root of the number of orders.
        cdef double wanted = 1.002 * count + 3 + 2 * sqrt(min(floor, <double>MAX_ORDER))
        while True:
            bound = max(self.estimate_bound(floor, wanted), floor + 1.5 * (bound - floor))
            bound = min(max(bound, floor * (1 + 1e-9)), high)
            top = self.ceiling() if bound > MAX_ORDER else INFINITY
            bound = max(min(bound, top), min(floor, high))
            if top <= bound < high and count > self.most(floor, top):
                raise TooManyModes(PAST_ORDER)
            found = self.search(bound)
            if found >= count or bound >= high:
                break
            if bound >= top:
                raise TooManyModes(PAST_ORDER)
            wanted = 1.1 * wanted + count - found

        # A long cavity has many modes to each root, so narrow the band before listing them.
        for _ in range(200):
            if found <= 1.01 * count + 64:
                break
            middle = (floor + self.high) / 2
            within = self.count(self.found, self.low, middle)
            if within >= count:
                self.high, found = middle, within
            else:
                floor = middle
        return found

    cdef void list_modes(self, Indices* modes, double* x) noexcept:
        cdef const Root* root
        cdef Py_ssize_t row = 0, i, j
        cdef double first
        for i in range(self.found.count):
            root = &self.found.roots[i]
            for j in range(<Py_ssize_t>self.half_waves(root, self.low, self.high, &first)):
                modes[row], x[row] = Indices(root.family, root.n, root.p, first + j), root.x
                row += 1


def sorted_modes(Body body not None, bint is_guide, double low, double high, Py_ssize_t wanted):
    """Arrays of the family, n, p, m, kc a and frequency of a single body's modes.

    The band is in Hz. `wanted` is how many, or 0 for all.
    """
    cdef double major = body.major, per_hertz = 2 * M_PI * major / body.columns.speed.data[0]
    cdef double step = 0.0 if is_guide else M_PI * major / body.columns.length.data[0]
    cdef Enumeration bands = Enumeration.__new__(Enumeration, body.thinnest, step)
    cdef double top = high * per_hertz * (1 + BAND_EDGE)
    bands.low = low * per_hertz * (1 - BAND_EDGE)
    cdef double total = bands.first(wanted, top) if wanted else bands.whole_band(top)
    if total > (2 if wanted else 1) * MAX_MODES:
        raise TooManyModes(f"{total:,.0f} modes, past the limit of {MAX_MODES:,.0f}")
    cdef Py_ssize_t count = <Py_ssize_t>total, row, i
    cdef IndexList listed = IndexList.__new__(IndexList, count)
    roots = new_list(count, cnp.NPY_DOUBLE)
    bands.list_modes(listed.modes, doubles(roots))
    hertz = figures_of_list(
        body, (FREQUENCY,), listed.modes, doubles(roots), count, Options(AUTOMATIC, 1)
    )
    for row in range(count):
        doubles(hertz)[row] = min(max(doubles(hertz)[row], low), high)
    order = cnp.PyArray_ArgSort(hertz, 0, cnp.NPY_MERGESORT)
    count = min(count, wanted) if wanted else count
    family, n, p, m = [new_list(count, cnp.NPY_INT64) for _ in range(4)]
    x, frequency = new_list(count, cnp.NPY_DOUBLE), new_list(count, cnp.NPY_DOUBLE)
    for row in range(count):
        i = (<cnp.npy_intp*>cnp.PyArray_DATA(order))[row]
        integers(family)[row] = listed.modes[i].family
        integers(n)[row] = <int64_t>listed.modes[i].n
        integers(p)[row] = <int64_t>listed.modes[i].p
        integers(m)[row] = <int64_t>listed.modes[i].m
        doubles(x)[row], doubles(frequency)[row] = doubles(roots)[i], doubles(hertz)[i]
    return (family, n, p, m, x), frequency
