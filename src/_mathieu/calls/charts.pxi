# Which atlas a call uses: the one that is kept, one of its own, or none.

cdef extern from *:
    """
    /* A page takes at least so many roots. */
    #define ROOTS_PER_PAGE 24.0
    /* A call's own links are for at most so many modes. Only those that it meets take memory. */
    #define MOST_MODES 50000.0
    /* With less room than this, a call's pages might not all be kept. */
    #define SPARE_PAGES 3000
    #define load_count(count) __atomic_load_n(count, __ATOMIC_RELAXED)
    """
    const double ROOTS_PER_PAGE, MOST_MODES
    const Py_ssize_t SPARE_PAGES
    Py_ssize_t load_count(const Py_ssize_t* count) nogil

cdef enum:
    AUTOMATIC, DIRECT, INTERPOLATE

cdef object AUTO = "auto"  # Python interns it, so any literal of the same text is this object
cdef object ONE = 1        # and so is any literal of a small integer
cdef Atlas* KEPT = VECTOR.atlas


cdef struct Options:
    int method, workers


cdef inline bint are_defaults(method, workers) noexcept:
    return method is AUTO and workers is ONE


cdef inline Options options_of(method, workers) except *:
    """Check the two options that every sweep takes."""
    if are_defaults(method, workers):
        return Options(AUTOMATIC, 1)
    cdef int count = options.check_options(method, workers)
    return Options(options.METHODS.index(method), count)


cdef struct Request:
    Extent n, p, shape
    double points  # for each mode
    int charts     # for each mode


@cython.final
@cython.no_gc
cdef class OwnAtlas:
    """It lasts for one call."""

    cdef Atlas atlas

    def __dealloc__(self):
        cdef Page* page = <Page*>self.atlas.newest
        cdef void* allocation
        while page != NULL:
            allocation, page = page.allocation, <Page*>page.older
            free(allocation)
        free(self.atlas.charts)


cdef OwnAtlas own_atlas(const Request* request, int method):
    """None where the kept atlas serves, or where too few points share a mode to repay the pages."""
    cdef double orders = request.n.high - request.n.low + 1
    cdef double ranks = request.p.high - request.p.low + 1, pages, repaid
    cdef int depth = KEPT_DEPTH
    if not (request.points > 1 and 1 <= orders and 1 <= ranks and orders * ranks <= MOST_MODES):
        return None
    if holds_mode(KEPT, request.n.high, request.p.high):
        # With the same depth, the call's own pages have the same bits.
        if load_count(&KEPT.pages) < KEPT.most_pages - SPARE_PAGES:
            return None
    else:
        pages = 1.0 + 4.0 * min(log2(request.shape.high / request.shape.low), 16.0)
        pages *= 5 if method == DIRECT else request.charts
        repaid = request.points / (pages * ROOTS_PER_PAGE)
        if not (repaid >= 2.0 or method == INTERPOLATE):
            return None
        # Even if every span fails, the pages then take no more roots than a few for each point.
        depth = <int>min(log2(repaid), <double>KEPT_DEPTH) if repaid >= 2.0 else 1
    cdef OwnAtlas own = OwnAtlas.__new__(OwnAtlas)
    cdef size_t links = <size_t>(orders * ranks) * QUANTITY_COUNT * CHART_LINKS
    own.atlas = Atlas(
        charts=<uintptr_t*>calloc(links, sizeof(uintptr_t)),
        families=1, first_n=<int>request.n.low, orders=<int>orders, first_p=<int>request.p.low,
        ranks=<int>ranks, depth=depth, pages=0, most_pages=PY_SSIZE_T_MAX, newest=0,
    )
    if own.atlas.charts == NULL:
        raise_failure(NO_MEMORY)
    return own


def kept_bytes():
    """What the kept atlas's pages take, with what the allocator adds to each."""
    return load_count(&KEPT.pages) * (sizeof(Page) + 80)


def limit_kept_pages(Py_ssize_t most=KEPT_PAGES):
    """For tests of a full atlas."""
    KEPT.most_pages = most
