# Fitted panels, laid out for the kernels.

cdef extern from *:
    """
    /* A piece may drop terms that add up to this share of its first: half a unit in the last place.
    */ #define PIECE_ROUNDING 5e-17
    /* A piece may reach this far in its panel's t, so that its dropped terms fall off fast. */
    #define PIECE_REACH 0.2
    """
    const double PIECE_ROUNDING, PIECE_REACH


def cell_at(double variable):
    return cell_of(variable)


cpdef double cell_edge(Py_ssize_t cell) noexcept:
    """The least variable in a cell."""
    cdef uint64_t pattern = <uint64_t>(cell + FIRST_CELL) << CELL_SHIFT
    cdef double edge
    memcpy(&edge, &pattern, sizeof(double))
    return edge


cdef bint shift_polynomial(
    const double* terms, double middle, double scale, double radius, double* piece
) noexcept nogil:
    """Expand about t = middle, in powers of (t - middle) / scale, by repeated Horner division.

    Return whether PIECE_TERMS are enough within `radius` of the middle, in the new variable.
    """
    cdef double[PANEL_TERMS] shifted
    cdef double power = 1.0, term
    cdef Py_ssize_t i, k, degree
    memcpy(shifted, terms, sizeof(shifted))
    for k in range(PIECE_TERMS + 3):
        for i in range(PANEL_TERMS - 2, k - 1, -1):
            shifted[i] += middle * shifted[i + 1]
        shifted[k] *= power
        power *= scale
    cdef double dropped = fabs(shifted[PIECE_TERMS + 2]) * pow(radius, PIECE_TERMS + 2)
    # To drop a Chebyshev polynomial in place of a power errs 2^(degree - 1) times less. Its
    # terms follow one from another by the explicit sum of DLMF 18.5(iii).
    for degree in range(PIECE_TERMS, PIECE_TERMS + 2):
        term = shifted[degree]
        dropped += 2.0 * fabs(term) * pow(0.5 * radius, degree)
        for k in range(degree, 1, -2):
            i = (degree - k) // 2
            term *= -radius * radius * k * (k - 1) / (4.0 * (i + 1) * (degree - i - 1))
            shifted[k - 2] -= term
    memcpy(piece, shifted, PIECE_TERMS * sizeof(double))
    return dropped <= PIECE_ROUNDING * (fabs(terms[0]) + fabs(terms[1]))


@cython.final
cdef class Panels:
    """Polynomials for one mode, in ascending order, with `terms` by panel, quantity and power."""

    cdef PanelTable table
    cdef readonly int coordinate
    cdef uint16_t[CELL_COUNT + 1] panel_of_cell
    cdef list kept

    def __init__(
        self, int coordinate, tuple quantities, list first_cells, const double[::1] centre,
        const double[::1] inverse_radius, const double[:, :, ::1] terms,
        const unsigned char[::1] usable, bint seeds,
    ):
        cdef Py_ssize_t count = len(first_cells), panel, cell = 0, stop
        if count > MAX_PANELS or terms.shape[2] != PANEL_TERMS:
            raise ValueError("the panels do not fit the table of cells")
        for panel in range(count):
            stop = first_cells[panel + 1] if panel + 1 < count else CELL_COUNT
            while cell < stop:
                self.panel_of_cell[cell] = panel
                cell += 1
        self.panel_of_cell[CELL_COUNT] = count
        self.coordinate = coordinate
        self.kept = [centre, inverse_radius, terms, usable]
        self.table.count = count
        self.table.slots = len(quantities)
        self.table.panel_of_cell = self.panel_of_cell
        self.table.centre = &centre[0]
        self.table.inverse_radius = &inverse_radius[0]
        self.table.terms = &terms[0, 0, 0]
        self.table.usable = &usable[0]
        self.table.seeds = seeds
        for slot, quantity in enumerate(quantities):
            self.table.slot_of[quantity] = slot

    def cut_into_pieces(self, double low, double high):
        """If short polynomials keep every digit, use them: they need no sorting of the points."""
        cdef PanelTable* table = &self.table
        cdef Py_ssize_t first = cell_of(low) >> PIECE_BITS, width = 1 << PIECE_BITS
        cdef Py_ssize_t count = (cell_of(high) >> PIECE_BITS) + 1 - first, piece, cell, panel, slot
        cdef double middle, radius
        pieces = new_list(count * table.slots * PIECE_TERMS, cnp.NPY_DOUBLE)
        for piece in range(count):
            cell = (first + piece) * width
            panel = self.panel_of_cell[cell]
            radius = cell_edge(cell + width // 2) - cell_edge(cell)
            middle = (cell_edge(cell) + radius - table.centre[panel]) * table.inverse_radius[panel]
            if (
                not table.usable[panel] or self.panel_of_cell[cell + width - 1] != panel
                or radius * table.inverse_radius[panel] > PIECE_REACH
            ):
                return
            for slot in range(table.slots):
                if not shift_polynomial(
                    table.terms + (panel * table.slots + slot) * PANEL_TERMS, middle,
                    table.inverse_radius[panel], radius,
                    doubles(pieces) + (piece * table.slots + slot) * PIECE_TERMS,
                ):
                    return
        self.kept.append(pieces)
        table.pieces = doubles(pieces)
        table.first_piece = first
        table.piece_count = count
