# The piecewise polynomials of a PanelTable, which ellipcav/_calls/panels.py fits and checks.


cdef inline vec panel_value(
    const PanelTable* panels, Py_ssize_t panel, int quantity, vec variable
) noexcept nogil:
    """Horner's rule runs on the even and odd terms apart, which halves its chain of steps."""
    cdef const double* terms = panels.terms + PANEL_TERMS * (
        panel * panels.slots + panels.slot_of[quantity]
    )
    cdef vec t = (variable - panels.centre[panel]) * panels.inverse_radius[panel], t2 = t * t
    cdef vec even = splat(terms[PANEL_TERMS - 2]), odd = splat(terms[PANEL_TERMS - 1])
    cdef Py_ssize_t k
    for k in range(PANEL_TERMS - 4, 0, -2):
        even = even * t2 + terms[k]
        odd = odd * t2 + terms[k + 1]
    return terms[0] + t * (terms[1] + t * (even + t * odd))


cdef inline vec piece_value(const double** rows, vec t) noexcept nogil:
    """Each lane has a row of PIECE_TERMS terms of its own. This is Estrin's scheme."""
    cdef vec t2 = t * t, c0, c1, c2, c3, c4, c5, c6, c7
    load_pairs(rows, 0, &c0, &c1)
    load_pairs(rows, 2, &c2, &c3)
    load_pairs(rows, 4, &c4, &c5)
    load_pairs(rows, 6, &c6, &c7)
    return c0 + (c1 * t + t2 * ((c2 + c3 * t) + t2 * ((c4 + c5 * t) + t2 * (c6 + c7 * t))))


cdef inline vec interpolate_vector(
    const double* variable, const double* pieces, uint64_t first, uint64_t last, uint64_t stride
) noexcept nogil:
    """The leading bits of each point name its piece, and give that piece's middle."""
    cdef uint64_t half = <uint64_t>1 << (CELL_SHIFT + PIECE_BITS - 1), pattern
    cdef const double* rows[LANES]
    cdef Py_ssize_t i
    for i in range(LANES):
        memcpy(&pattern, variable + i, sizeof(double))
        # NaN takes the last piece, and stays NaN.
        rows[i] = pieces + stride * min((pattern >> (CELL_SHIFT + PIECE_BITS)) - first, last)
    cdef vec value = (<const vec*>variable)[0]
    return piece_value(rows, value - from_bits((to_bits(value) & ~(2 * half - 1)) | half))


cdef void interpolate_pieces(
    const PanelTable* panels, int quantity, const double* variable, double* output, Py_ssize_t count
) noexcept nogil:
    """Points in any order."""
    cdef const double* pieces = panels.pieces + PIECE_TERMS * panels.slot_of[quantity]
    cdef uint64_t first = (FIRST_CELL >> PIECE_BITS) + panels.first_piece
    cdef uint64_t last = panels.piece_count - 1, stride = PIECE_TERMS * panels.slots
    cdef Py_ssize_t start = 0
    cdef double[LANES] padded
    while start + LANES <= count:
        (<vec*>(output + start))[0] = interpolate_vector(
            variable + start, pieces, first, last, stride
        )
        start += LANES
    if start < count:
        (<vec*>&padded[0])[0] = load(variable, start, count)
        store(output, start, count, interpolate_vector(padded, pieces, first, last, stride))
