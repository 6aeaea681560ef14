# A page of the atlas, from roots of its own alone.
#
# The solver gives a quantity at 24 Chebyshev points of a span of cells. The span passes if the last
# eight of their Chebyshev coefficients are negligible, so that the first sixteen meet every point.
# A span that fails is halved. The polynomial is then expanded about the middle of each cell, and a
# cell is marked, by NaN, if that would drop more than rounding.

cdef enum:
    NODES = 24
    SPAN_TERMS = 16
    COLD_NODES = 8  # these come first, and the rest start from the polynomial through them

cdef extern from *:
    """
    /* A cell may drop terms that add up to this share of its span's allowance. */
    #define CELL_SHARE 0.05
    /* The solver's rounding has doubled at about this many nodal lines, n + 2p; empirical. */
    #define LINES_TO_DOUBLE 50.0
    """
    const double CELL_SHARE, LINES_TO_DOUBLE


cdef struct Curve:
    # Q is a function of u0, and any other quantity of the aspect.
    int quantity, family
    double n, p


cdef struct Rule:
    double[NODES] points                # on [-1, 1]
    double[COLD_NODES][NODES] guesses   # each cold point's Lagrange polynomial, at every point
    double[NODES][NODES] chebyshev      # each point's share of each coefficient
    double[SPAN_TERMS][SPAN_TERMS] powers  # of each Chebyshev polynomial


cdef Rule RULE


cdef void prepare_rule() noexcept nogil:
    cdef int[NODES] place = [
        0, 3, 6, 10, 13, 17, 20, 23, 1, 2, 4, 5, 7, 8, 9, 11, 12, 14, 15, 16, 18, 19, 21, 22,
    ]
    cdef int last = NODES - 1, i, j, k
    for j in range(NODES):
        RULE.points[j] = cos(M_PI * place[j] / last)
        for k in range(NODES):  # DLMF 3.11.18
            RULE.chebyshev[j][k] = 2.0 / last * cos(M_PI * (k * place[j] % (2 * last)) / last) * (
                (0.5 if place[j] in (0, last) else 1.0) * (0.5 if k in (0, last) else 1.0)
            )
    for i in range(COLD_NODES):
        for j in range(NODES):
            RULE.guesses[i][j] = 1.0
            for k in range(COLD_NODES):
                if k != i:
                    RULE.guesses[i][j] *= (
                        (RULE.points[j] - RULE.points[k]) / (RULE.points[i] - RULE.points[k])
                    )
    RULE.powers[0][0] = RULE.powers[1][1] = 1.0
    for k in range(2, SPAN_TERMS):
        for j in range(k + 1):
            RULE.powers[k][j] = 2.0 * RULE.powers[k - 1][j - 1] if j else 0.0
            RULE.powers[k][j] -= RULE.powers[k - 2][j]


cdef inline vec allowance(const Curve* curve, vec value, vec x, vec aspect) noexcept nogil:
    """Just above the solver's rounding. It is a share of the quantity and of its usual size, which
    it has unless it happens to vanish. It grows once for each derivative of the root."""
    cdef double growth = 1.0 + (curve.n + 2.0 * curve.p) / LINES_TO_DOUBLE
    cdef int quantity = curve.quantity
    value = vabs(value)
    if quantity == KC_A:
        return 4e-15 * value
    if quantity == Q:
        return 6e-15 * value
    if quantity == NEWTON_GAIN:
        return 1e-9 * value  # it only scales a step that is near rounding
    if quantity == CHARACTERISTIC:
        return 4e-15 * (value + x * x)
    if quantity == SLOPE:
        return 1e-13 * growth * (value + x / aspect)
    if quantity == OVERLAP:
        return 1e-13 * growth * (value + 0.01 / (curve.n + 2.0 * curve.p) ** 2)
    if quantity == CENTRE:
        return 1e-13 * growth * (value + splat(0.1) / aspect)
    cdef vec usual = (splat(1.0) if quantity in (WALL_VALUE, WALL_VALUE_SLOPE) else x * x) / aspect
    if quantity in (WALL_VALUE, WALL_TANGENTIAL, WALL_NORMAL):
        return 1e-13 * growth * (value + usual)
    return 1e-11 * growth * growth * (value + usual / aspect)


cdef inline vec combination(
    const double* rows, Py_ssize_t width, const double* weights, Py_ssize_t count
) noexcept nogil:
    """Some columns of the weighted sum of a matrix's rows."""
    cdef vec total = splat(0.0)
    cdef Py_ssize_t i
    for i in range(count):
        total = total + weights[i] * (<const vec*>(rows + i * width))[0]
    return total


cdef inline int first_node_of(int vector) noexcept nogil:
    """Where the lanes do not divide the nodes, the last vector overlaps the one before."""
    return min(vector * LANES, <int>NODES - LANES)


cdef double sample_curve(
    const Curve* curve, double middle, double radius, double* values, Scratch* scratch
) noexcept nogil:
    """Solve at the rule's points. Return the least allowance there, or NaN if a root failed."""
    cdef double[NODES] roots, characteristics
    cdef vec[QUANTITY_COUNT] found
    cdef vec variable, q_scale = splat(0.0), allowed = splat(INFINITY)
    cdef int depth = depth_of(curve.quantity), vector, start
    cdef Search search
    for vector in range(vectors_for(NODES)):
        start = first_node_of(vector)
        variable = middle + radius * (<vec*>&RULE.points[start])[0]
        if curve.quantity == Q:
            variable = aspect_from_u0(variable, &q_scale)
        variable = vmin(variable, splat(1.0))
        set_problem(&search, curve.family, splat(curve.n), splat(curve.p), variable)
        search.x = splat(0.0)
        if start >= COLD_NODES:
            search.x = combination(&RULE.guesses[0][start], NODES, roots, COLD_NODES)
            search.lam_guess = combination(
                &RULE.guesses[0][start], NODES, characteristics, COLD_NODES
            )
        if solve_from_seed(&search, start >= COLD_NODES, NULL, depth, found, scratch) != SOLVED:
            return NAN
        found[Q] = search.x * search.x * q_scale
        (<vec*>&roots[start])[0] = search.x
        (<vec*>&characteristics[start])[0] = search.angular.lam
        (<vec*>&values[start])[0] = found[curve.quantity]
        allowed = vmin(allowed, allowance(curve, found[curve.quantity], search.x, search.aspect))
    return lowest(allowed)


cdef bint fit_span(double* values, double allowed, double* terms) noexcept nogil:
    """The powers on [-1, 1], unless they miss the values."""
    cdef double[NODES] coefficients
    # Taking out a typical value first keeps its rounding out of the higher terms.
    cdef double typical = values[COLD_NODES // 2], tail = 0.0
    cdef int k
    for k in range(NODES):
        values[k] -= typical
    for k in range(vectors_for(NODES)):
        (<vec*>&coefficients[first_node_of(k)])[0] = combination(
            &RULE.chebyshev[0][first_node_of(k)], NODES, values, NODES
        )
    for k in range(SPAN_TERMS, NODES):
        tail += abs(coefficients[k])
    for k in range(SPAN_TERMS // LANES):
        (<vec*>terms)[k] = combination(
            &RULE.powers[0][k * LANES], SPAN_TERMS, coefficients, SPAN_TERMS
        )
    terms[0] += typical
    return tail <= allowed


cdef void cut_into_cells(
    const double* terms, double radius, double allowed, int count, double* cells
) noexcept nogil:
    """Expand about the middle of each cell, by repeated Horner division."""
    cdef double[PAGE_CELLS] middles
    cdef vec[SPAN_TERMS] shifted
    cdef vec middle, term, dropped
    cdef double reach = 1.0 / count, power
    cdef int vector, first, i, k, degree
    for i in range(count):
        middles[i] = (2 * i + 1) * reach - 1.0
    for vector in range(vectors_for(count)):
        first = vector * LANES
        middle = load(middles, first, count)
        for k in range(SPAN_TERMS):
            shifted[k] = splat(terms[k])
        for k in range(CELL_TERMS + 3):
            for i in range(SPAN_TERMS - 2, k - 1, -1):
                shifted[i] = shifted[i] + middle * shifted[i + 1]
        dropped = vabs(shifted[CELL_TERMS + 2]) * pow(reach, CELL_TERMS + 2)
        # To drop a Chebyshev polynomial in place of a power errs 2^(degree - 1) times less.
        for degree in range(CELL_TERMS, CELL_TERMS + 2):
            term = shifted[degree] * (1.0 / RULE.powers[degree][degree])
            dropped = dropped + vabs(term) * pow(reach, degree)
            power = 1.0
            for k in range(degree - 2, -1, -2):
                power *= reach * reach
                shifted[k] = shifted[k] - term * (RULE.powers[degree][k] * power)
        shifted[0] = choose(at_most(dropped, splat(CELL_SHARE * allowed)), shifted[0], splat(NAN))
        power = 1.0
        for k in range(CELL_TERMS):
            for i in range(min(<int>LANES, count - first)):
                cells[(first + i) * CELL_TERMS + k] = lane(shifted[k], i) * power
            power /= radius


cdef void fill_span(
    const Curve* curve, double left, double width, int count, int halvings, double strictness,
    double* cells, Scratch* scratch,
) noexcept nogil:
    """Fill so many cells of this width. A span may be halved so many times more."""
    cdef double[NODES] values
    cdef double[SPAN_TERMS] terms
    cdef double radius = 0.5 * count * width
    cdef double allowed = sample_curve(curve, left + radius, radius, values, scratch)
    cdef int half
    if allowed >= 0.0 and fit_span(values, allowed / strictness, terms):
        cut_into_cells(terms, radius, allowed, count, cells)
    elif count > 1 and halvings:
        for half in range(2):
            fill_span(
                curve, left + half * radius, width, count // 2, halvings - 1,
                max(strictness - 1.0, 1.0), cells + half * (count // 2) * CELL_TERMS, scratch,
            )


cdef void fill_page(
    Page* page, const Curve* curve, double left, double width, int halvings, Scratch* scratch
) noexcept nogil:
    """The page starts blank. A wide span gets a third of the allowance, since its error is more
    likely the polynomial's than the solver's."""
    cdef double[NODES] values
    if left < 1.0 or curve.quantity == Q:
        fill_span(
            curve, left, width, PAGE_CELLS, halvings, 3.0 if halvings >= 2 else 1.0,
            &page.cells[0][0], scratch,
        )
    elif sample_curve(curve, 1.0, 0.0, values, scratch) >= 0.0:
        # The circle has a cell to itself, with the solver's own digits, so that twins are equal.
        page.cells[0][0] = values[0]
