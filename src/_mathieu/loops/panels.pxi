# Piecewise polynomials, which ellipcav/_panels.py fits and checks. Their variable, called the
# aspect here, may also be u0.
#
# A point finds its panel from the leading bits of its aspect, which name a cell: 2^CELL_BITS cells
# divide each octave. A panel is a run of cells.

from libc.stdint cimport uint16_t

cdef enum:
    PANEL_TERMS = 16
    CELL_BITS = 8
    LOWEST_OCTAVE = 14  # 2^-14 lies below the thinnest ellipse
    HIGHEST_OCTAVE = 2  # past u0 = 2^2, q falls too steeply for polynomials
    CELL_COUNT = (LOWEST_OCTAVE + HIGHEST_OCTAVE) << CELL_BITS
    MAX_PANELS = 1023
    MAX_PICKED_BANKS = 3  # with more, it is faster to sort the points


cdef inline Py_ssize_t cell_of(double aspect) noexcept nogil:
    """The cell of an aspect in the domain. NaN gets CELL_COUNT."""
    cdef uint64_t pattern
    memcpy(&pattern, &aspect, sizeof(double))
    return min(
        (pattern >> (52 - CELL_BITS)) - ((1023 - LOWEST_OCTAVE) << CELL_BITS), <uint64_t>CELL_COUNT
    )


cdef inline vec panel_term(const double* terms, Py_ssize_t k, const bits* picker) noexcept nogil:
    if picker == NULL:
        return splat(terms[k * PICK_WIDTH])
    return pick(terms + k * PICK_WIDTH, picker[0])


cdef inline vec panel_polynomial(const double* terms, vec t, const bits* picker) noexcept nogil:
    """One panel's polynomial or, with a picker, that of each lane's own panel in the bank.

    Horner's rule runs on the even and odd terms apart, which halves the chain of dependent steps.
    """
    cdef vec t2 = t * t
    cdef vec even = panel_term(terms, PANEL_TERMS - 2, picker)
    cdef vec odd = panel_term(terms, PANEL_TERMS - 1, picker)
    cdef Py_ssize_t k
    for k in range(PANEL_TERMS - 4, 0, -2):
        even = even * t2 + panel_term(terms, k, picker)
        odd = odd * t2 + panel_term(terms, k + 1, picker)
    return panel_term(terms, 0, picker) + t * (panel_term(terms, 1, picker) + t * (even + t * odd))


@cython.final
cdef class Panels:
    """Polynomials for one mode. Each is in t = (aspect - centre) * inverse_radius, on [-1, 1].

    The panels ascend in aspect, in banks of PICK_WIDTH, the last of which is padded.
    """

    cdef const uint16_t[::1] panel_of_cell  # CELL_COUNT + 1 entries; the last is `count`, for NaN
    cdef const double[::1] left, centre, inverse_radius
    cdef const double[:, :, :, ::1] terms  # bank, quantity, power of t, panel within the bank
    cdef const unsigned char[::1] usable
    cdef Py_ssize_t count
    cdef readonly bint complete  # all are usable
    cdef bint seeds     # they hold kc a and lam, to start Newton from, rather than the answers
    cdef bint pickable  # they are few and all hold answers, so points need no sorting

    def __init__(self, panel_of_cell, left, centre, inverse_radius, terms, usable, seeds):
        self.panel_of_cell = panel_of_cell
        self.left = left
        self.centre = centre
        self.inverse_radius = inverse_radius
        self.terms = terms
        self.usable = usable
        self.count = len(usable)
        self.seeds = seeds
        self.complete = all(usable)
        self.pickable = self.complete and not seeds and self.count <= MAX_PICKED_BANKS * PICK_WIDTH
        if self.count > MAX_PANELS or len(panel_of_cell) != CELL_COUNT + 1:
            raise ValueError("the panels do not fit the table of cells")


cdef inline const double* panel_terms(
    Panels panels, Py_ssize_t panel, Py_ssize_t slot
) noexcept nogil:
    return &panels.terms[panel // PICK_WIDTH, slot, 0, panel % PICK_WIDTH]


cdef void interpolate_run(
    Panels panels, Py_ssize_t panel, Py_ssize_t slot, const vec* aspect, vec* out, Py_ssize_t count
) noexcept nogil:
    """One quantity for `count` vectors that all lie in one panel."""
    cdef const double* terms = panel_terms(panels, panel, slot)
    cdef double centre = panels.centre[panel], inverse_radius = panels.inverse_radius[panel]
    cdef Py_ssize_t i
    for i in range(count):
        out[i] = panel_polynomial(terms, (aspect[i] - centre) * inverse_radius, NULL)


cdef void interpolate_unsorted(
    Panels panels, Py_ssize_t slots, const vec* aspect, vec** out, Py_ssize_t count
) noexcept nogil:
    """Each bank in turn takes over the lanes that reach it."""
    cdef const double* left
    cdef const double* centre
    cdef const double* inverse_radius
    cdef const double* terms
    cdef Py_ssize_t first = 0, size, i, k
    cdef vec index, t, value
    cdef bits picker
    while first < panels.count:
        size = min(<Py_ssize_t>PICK_WIDTH, panels.count - first)
        left = &panels.left[first]
        centre = &panels.centre[first]
        inverse_radius = &panels.inverse_radius[first]
        terms = panel_terms(panels, first, 0)
        for i in range(count):
            index = splat(0.0)
            for k in range(1, size):
                index = choose(less(aspect[i], splat(left[k])), index, index + 1.0)
            picker = picker_for(index)
            t = (aspect[i] - pick(centre, picker)) * pick(inverse_radius, picker)
            for k in range(slots):
                value = panel_polynomial(terms + k * PANEL_TERMS * PICK_WIDTH, t, &picker)
                if first:
                    value = choose(less(aspect[i], splat(left[0])), out[k][i], value)
                out[k][i] = value
        first += PICK_WIDTH


cdef Py_ssize_t common_panel(Panels panels, const vec* aspect, Py_ssize_t count) noexcept nogil:
    """The panel that holds all of `count` vectors, or -1."""
    cdef Py_ssize_t panel = panels.panel_of_cell[cell_of(lane(aspect[0], 0))], i
    if panel == panels.count:
        return -1
    cdef vec left = splat(panels.left[panel] if panel else 0.0)
    cdef vec right = splat(panels.left[panel + 1] if panel + 1 < panels.count else INFINITY)
    for i in range(count):
        if not all_of(at_most(left, aspect[i]) & less(aspect[i], right)):
            return -1
    return panel


cdef void interpolate(
    Panels panels, Py_ssize_t slots, const vec* aspect, vec** out, Py_ssize_t count
) noexcept nogil:
    """Every quantity of pickable panels, for `count` vectors in any order."""
    cdef Py_ssize_t panel = common_panel(panels, aspect, count), slot
    if panel < 0:
        interpolate_unsorted(panels, slots, aspect, out, count)
    else:
        for slot in range(slots):
            interpolate_run(panels, panel, slot, aspect, out[slot], count)
