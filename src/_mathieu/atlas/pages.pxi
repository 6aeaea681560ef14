# The atlas: each quantity of a mode as short polynomials, built on first use and then kept.
#
# A chart is one quantity of one mode. The leading bits of its variable pick a page of the chart,
# and the next ones a cell of the page. A marked cell may have a finer page of its own.
#
# A page depends on its place alone, so whoever builds it gets the same bits. It is published by one
# atomic exchange, and never changes after that but for its links. So there is no lock, and a fork
# or an interruption at any moment leaves a sound atlas. A link is a page's address less that of the
# blank page, so that an empty link leads to NaN without a test.

cdef extern from *:
    """
    #define load_link(link) __atomic_load_n(link, __ATOMIC_ACQUIRE)
    #define replace_link(link, expected, wanted) \\
        __atomic_compare_exchange_n(link, expected, wanted, 0, __ATOMIC_ACQ_REL, __ATOMIC_ACQUIRE)
    #define add_to_count(count, more) __atomic_add_fetch(count, more, __ATOMIC_RELAXED)
    /* The compiler unrolls no loop of atomic loads unless it is told to. */
    #define follow_links(chart, pages, places, cells) _Pragma("GCC unroll 16") \\
        for (int i = 0; i < LANES; i++) \\
            (cells)[i] = (double *)((places)[i] + load_link(chart + (pages)[i]))
    """
    void follow_links(const uintptr_t*, const uint64_t*, const uint64_t*, const double**) nogil
    uintptr_t load_link(const uintptr_t* link) nogil
    bint replace_link(uintptr_t* link, uintptr_t* expected, uintptr_t wanted) nogil
    Py_ssize_t add_to_count(Py_ssize_t* count, Py_ssize_t more) nogil
    void prefetch "__builtin_prefetch"(const void* address) nogil

cdef enum:
    RUN = 16  # vectors go through each step of a look-up together, so that none waits for a load

cdef Page BLANK
cdef uintptr_t[CHART_LINKS] NO_CHART
cdef uintptr_t[QUANTITY_COUNT * 4 * KEPT_ORDERS * KEPT_RANKS * CHART_LINKS] KEPT_CHARTS
cdef Atlas KEPT = Atlas(
    charts=&KEPT_CHARTS[0], families=4, first_n=0, orders=KEPT_ORDERS, first_p=1, ranks=KEPT_RANKS,
    depth=KEPT_DEPTH, pages=0, most_pages=KEPT_PAGES, newest=0,
)


cdef void prepare_atlas() noexcept nogil:
    cdef int cell
    prepare_rule()
    for cell in range(PAGE_CELLS):
        BLANK.cells[cell][0] = NAN


cdef inline uint64_t pattern_of(const double* variable) noexcept nogil:
    cdef uint64_t pattern
    memcpy(&pattern, variable, sizeof(double))
    return pattern


cdef inline double number_of(uint64_t pattern) noexcept nogil:
    cdef double number
    memcpy(&number, &pattern, sizeof(double))
    return number


cdef inline uint64_t page_of(uint64_t pattern) noexcept nogil:
    """NaN, and anything else past the last page, gets a link that stays empty."""
    return min((pattern >> PAGE_SHIFT) - FIRST_PAGE, <uint64_t>PAGE_COUNT)


cdef inline Page* page_at(const uintptr_t* link) noexcept nogil:
    return <Page*>(<uintptr_t>&BLANK + load_link(link))


cdef inline uintptr_t* chart_of(const Atlas* atlas, const Curve* curve) noexcept nogil:
    if not holds_mode(atlas, curve.n, curve.p):
        return NO_CHART
    cdef Py_ssize_t index = curve.quantity * atlas.families + (curve.family & atlas.families - 1)
    index = index * atlas.orders + <int>curve.n - atlas.first_n
    return atlas.charts + CHART_LINKS * (index * atlas.ranks + <int>curve.p - atlas.first_p)


cdef Page* publish(Atlas* atlas, uintptr_t* link, Page* built) noexcept nogil:
    """A lasting copy, or another thread's. Where there is no room, it is the page itself."""
    cdef void* allocation = NULL
    cdef uintptr_t found = 0
    if add_to_count(&atlas.pages, 1) <= atlas.most_pages:
        allocation = malloc(sizeof(Page) + CACHE_LINE)
    cdef Page* page = <Page*>((<uintptr_t>allocation | (CACHE_LINE - 1)) + 1)
    if allocation != NULL:
        page[0] = built[0]
        page.allocation = allocation
        if replace_link(link, &found, <uintptr_t>page - <uintptr_t>&BLANK):
            while not replace_link(&atlas.newest, &page.older, <uintptr_t>page):
                pass
            return page
    free(allocation)
    add_to_count(&atlas.pages, -1)
    return page_at(link) if found else built


cdef inline double cell_value(const Page* page, double variable, int shift) noexcept nogil:
    """The bits below `shift` are the place within the cell."""
    cdef uint64_t pattern = pattern_of(&variable) >> shift
    cdef const double* c = page.cells[pattern % PAGE_CELLS]
    cdef double t = variable - number_of((2 * pattern + 1) << (shift - 1)), t2 = t * t
    # Each step is one product and one sum, so that a compiler can fuse them in only one way.
    cdef double total = (c[2] + t * c[3]) + t2 * ((c[4] + t * c[5]) + t2 * (c[6] + t * c[7]))
    return c[0] + t * (c[1] + t * total)


cdef double find_value(
    Atlas* atlas, const Curve* curve, double variable, Scratch* scratch
) noexcept nogil:
    """Go down to the finest page, and build what is missing. NaN leaves it to the solver."""
    cdef uint64_t pattern = pattern_of(&variable), first
    cdef uintptr_t* chart = chart_of(atlas, curve)
    cdef uintptr_t* link = chart + page_of(pattern)
    cdef int shift = CELL_SHIFT, depth = atlas.depth
    cdef double value = NAN
    cdef Page* page = NULL
    cdef Page built
    cdef bint may_keep = True
    if chart == &NO_CHART[0] or page_of(pattern) == PAGE_COUNT:
        return NAN
    while isnan(value) and depth >= 0:
        page = page_at(link)
        if page == &BLANK:
            first = pattern >> (shift + PAGE_BITS) << (shift + PAGE_BITS)
            built, page = BLANK, &built
            fill_page(
                page, curve, number_of(first),
                number_of(first + (<uint64_t>1 << shift)) - number_of(first), depth, scratch,
            )
            if may_keep and not scratch.exhausted:
                page = publish(atlas, link, page)
            may_keep = page != &built
        value = cell_value(page, variable, shift)
        link = &page.finer[(pattern >> shift) % PAGE_CELLS]
        shift -= PAGE_BITS
        depth -= PAGE_BITS
    return value


cdef double look_up_point(
    int quantity, int family, double n, double p, double variable
) noexcept nogil:
    """In the kept atlas."""
    cdef Curve curve = Curve(quantity, family, n, p)
    cdef Page* page = page_at(chart_of(&KEPT, &curve) + page_of(pattern_of(&variable)))
    cdef double value = cell_value(page, variable, CELL_SHIFT)
    cdef Scratch scratch
    if isnan(value):
        open_scratch(&scratch)
        value = find_value(&KEPT, &curve, variable, &scratch)
        close_scratch(&scratch)
    return value


cdef inline void find_cells(vec variable, bits* page, bits* place) noexcept nogil:
    """As page_of(), and where each lane's cell would lie if its page were the blank one."""
    cdef vec least = splat(number_of(<uint64_t>FIRST_PAGE << PAGE_SHIFT))
    cdef vec past = splat(number_of(<uint64_t>(FIRST_PAGE + PAGE_COUNT) << PAGE_SHIFT))
    cdef bits pattern = to_bits(choose(less(variable, least), past, vmin(variable, past)))
    page[0] = (pattern >> PAGE_SHIFT) - FIRST_PAGE
    place[0] = ((pattern >> CELL_SHIFT & PAGE_CELLS - 1) << CELL_BYTE_BITS) + <uintptr_t>&BLANK


cdef inline vec values_in_lanes(const double** cells, vec variable) noexcept nogil:
    """As cell_value(), with the same bits."""
    cdef uint64_t half = <uint64_t>1 << (CELL_SHIFT - 1)
    cdef vec t = variable - from_bits((to_bits(variable) & ~(2 * half - 1)) | half)
    cdef vec t2 = t * t, total
    cdef vec[4] c
    load_columns(cells, 4, c)
    total = (c[0] + t * c[1]) + t2 * (c[2] + t * c[3])
    load_columns(cells, 0, c)
    total = (c[2] + t * c[3]) + t2 * total
    return c[0] + t * (c[1] + t * total)


cdef inline Curve curve_at(const RootBlock* block, int quantity, Py_ssize_t i) noexcept nogil:
    return Curve(quantity, block.family, element(block.n, i), element(block.p, i))


cdef Py_ssize_t look_up(
    const RootBlock* block, int quantity, const double* variable, double* values, Scratch* scratch
) except -1 nogil:
    """A quantity at each point of a block. Return how many are NaN."""
    cdef bits[RUN] pages, places
    cdef const double* cells[RUN * LANES]
    cdef const uint64_t* page = <uint64_t*>pages
    cdef const uint64_t* place = <uint64_t*>places
    cdef Curve curve = curve_at(block, quantity, 0)
    cdef const uintptr_t* chart = chart_of(block.atlas, &curve)
    cdef Py_ssize_t whole = block.count // LANES, first = 0, vectors, vector, i, holes = 0
    cdef const vec* variables = <const vec*>variable
    cdef bint is_one_mode = block.n.constant and block.p.constant
    cdef vec found, total = splat(0.0)
    cdef uint16_t[BLOCK] left
    cdef Py_ssize_t left_count = 0
    while first < whole:
        vectors = min(<Py_ssize_t>RUN, whole - first)
        for vector in range(vectors):
            find_cells(variables[first + vector], &pages[vector], &places[vector])
        if is_one_mode:
            for vector in range(vectors):
                i = vector * LANES
                follow_links(chart, page + i, place + i, cells + i)
        else:
            for i in range(vectors * LANES):
                curve = curve_at(block, quantity, first * LANES + i)
                cells[i] = <double*>(place[i] + load_link(chart_of(block.atlas, &curve) + page[i]))
                prefetch(cells[i])
        for vector in range(vectors):
            found = values_in_lanes(cells + vector * LANES, variables[first + vector])
            (<vec*>values)[first + vector] = found
            total = total + found
        first += vectors
    # The points that need more are listed without a branch, which could not be predicted.
    for i in range(0 if any_of(is_nan(total)) else whole * LANES, block.count):
        left[left_count] = i
        left_count += i >= whole * LANES or isnan(values[i])
    for i in left[:left_count]:
        curve = curve_at(block, quantity, i)
        values[i] = find_value(block.atlas, &curve, variable[i], scratch)
        holes += isnan(values[i])
        check_for_interrupt(scratch)
    return holes
