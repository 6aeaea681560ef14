# Frequency, Q and their gradients: for one cavity, for a sweep of them, or for many modes of one.

# The relative step for the slope of a wall's own function, which then has about ten digits.
cdef double FUNCTION_STEP = 1e-5
cdef object mode_indices = labels.mode_indices
cdef Py_ssize_t MOST_KNOWN_LABELS = 4096
# By whether the body is round, and whether it is a guide.
cdef tuple KNOWN_LABELS = ({}, {}, {}, {})


cdef struct Indices:
    int family
    double n, p, m


@cython.final
@cython.no_gc
cdef class KnownLabel:
    cdef Indices indices


cdef inline Indices indices_of(Body body, mode, bint is_guide) except *:
    cdef bint is_round = not body.thinnest < 1.0
    cdef dict known = <dict>KNOWN_LABELS[2 * is_round + is_guide]
    cdef KnownLabel label = <KnownLabel>known.get(mode) if type(mode) is str else None
    cdef Indices* found
    if label is None:
        label = KnownLabel.__new__(KnownLabel)
        found = &label.indices
        found.family, found.n, found.p, found.m = mode_indices(mode, is_round, is_guide)
        if type(mode) is str:
            if len(known) >= MOST_KNOWN_LABELS:
                known.clear()
            known[mode] = label
    return label.indices


cdef inline int needs_of_all(tuple figures) except -1:
    cdef int needs = 0
    for figure in figures:
        needs |= needs_of(figure)
    return needs


cdef int borrow_section(RootBlock* roots, int needs, Workspace* workspace) except -1 nogil:
    """Give the block an output for each quantity that figures with these needs are made from."""
    cdef int quantity
    for quantity in range(QUANTITY_COUNT):
        if is_needed(quantity, needs, roots.family):
            roots.outputs[quantity] = <double*>borrow(workspace, roots.count)
    return 0


cdef int warn_of_walls(Body body, Extremes extremes) except -1:
    warn_of_surface(body.side, extremes.steepness)
    if body.ends is not body.side:
        warn_of_surface(body.ends, 0.0)
    if extremes.impedance > 0.0:
        materials.warn_of_impedance(sqrt(extremes.impedance), SMALL_IMPEDANCE)
    return 0


@cython.no_gc
cdef class FigureJob(CavityJob):
    cdef int needs
    cdef Options options
    cdef double* targets[FIGURE_COUNT]
    cdef Extremes extremes
    # For the side wall and the plates, if they have functions of their own: the resistance, the
    # reactance and the resistance's rate, each in the shape of an output.
    cdef const double* ohms[2][3]
    cdef list kept_ohms

    cdef int take_body(self, Body body, tuple figures, frequency) except -1:
        self.needs = needs_of_all(figures)
        body.lend_shape(self)
        self.take_numbers(body, self.needs & NEEDS_WALLS)
        if frequency is not None:
            self.take_frequency(frequency)
        return 0

    cdef int ask_functions(self, Body body, hertz) except -1:
        """Each mode meets a wall at a frequency of its own."""
        cdef Surface surface
        cdef int which, part
        self.kept_ohms, hertz = [], np.asarray(hertz)
        for which in range(1 if body.ends is body.side else 2):
            surface = body.ends if which else body.side
            if surface.function is None:
                continue
            ohms, rate = surface.function(hertz), np.zeros(hertz.shape)
            if self.needs & NEEDS_SLOPE:
                lower = surface.function(hertz * (1 - FUNCTION_STEP))
                higher = surface.function(hertz * (1 + FUNCTION_STEP))
                rate = (higher.real - lower.real) / (2 * FUNCTION_STEP)
            for part, values in enumerate((ohms.real, ohms.imag, rate)):
                self.kept_ohms.append(values := np.array(values, float, order="C"))
                self.ohms[which][part] = doubles(values)
        return 0

    cdef inline void open_block(self, FigureBlock* block, Py_ssize_t count) noexcept nogil:
        memset(block, 0, sizeof(FigureBlock))
        block.needs = self.needs
        block.count = count

    cdef inline void set_ohms(
        self, FigureBlock* block, int which, const double* resistance, const double* reactance,
        const double* rate,
    ) noexcept nogil:
        cdef SurfaceColumns* surface = &block.cavity.ends if which else &block.cavity.side
        surface.resistance = Column(resistance, False)
        surface.reactance = Column(reactance, False)
        surface.resistance_rate = Column(rate, False)

    cdef int note_extremes(self, Extremes found) except -1 nogil:
        if found.steepness > LEVELLED or found.impedance > 0.0:
            with gil:
                self.extremes.steepness = max(self.extremes.steepness, found.steepness)
                self.extremes.impedance = max(self.extremes.impedance, found.impedance)
        return 0

    cdef object finish(self, Body body):
        if self.needs & NEEDS_WALLS:
            warn_of_walls(body, self.extremes)
        return self.result()

    cdef int add_outputs_by_mode(self, tuple figures, Py_ssize_t modes) except -1:
        """With a leading axis for the modes."""
        cdef Shape shape
        if modes * <double>self.size > MAX_POINTS or self.shape.ndim >= MAX_DIMENSIONS // 2:
            raise arrays.size_error("the modes and the sweep", modes * self.size)
        shape.ndim = self.shape.ndim + 1
        shape.lengths[0] = modes
        memcpy(&shape.lengths[1], self.shape.lengths, self.shape.ndim * sizeof(cnp.npy_intp))
        self.outputs = []
        self.output_count = len(figures)
        for figure in figures:
            self.outputs.append(new_array(&shape, cnp.NPY_DOUBLE))
            self.targets[figure] = doubles(self.outputs[len(self.outputs) - 1])
        return 0


@cython.final
@cython.no_gc
cdef class SweepJob(FigureJob):
    """The modes of one root at a time, for any number of cavities."""

    cdef const Indices* modes
    cdef const Py_ssize_t* rows  # those of the modes that share the root in hand
    cdef Py_ssize_t row_count
    cdef OwnAtlas own

    cdef int fill(self, Py_ssize_t start, Py_ssize_t count, Workspace* workspace) except -1 nogil:
        cdef const Indices* root = &self.modes[self.rows[0]]
        cdef FigureBlock block
        cdef RootBlock roots
        cdef Py_ssize_t i, j, first
        self.open_block(&block, count)
        self.read_columns(&block.cavity, start, count, workspace)
        cdef bint is_one_shape = block.cavity.a.constant and block.cavity.b.constant
        clear_block(&roots, root.family, FROM_AXES)
        roots.count = 1 if is_one_shape else count
        roots.n = Column(&root.n, True)
        roots.p = Column(&root.p, True)
        roots.shape = block.cavity.a
        roots.other_axis = block.cavity.b
        roots.atlas = KEPT if self.own is None else &self.own.atlas
        roots.is_direct = self.options.method == DIRECT
        borrow_section(&roots, self.needs, workspace)
        solve_or_raise(&roots, roots.count, workspace, False)
        block.family = root.family
        for i in range(QUANTITY_COUNT):
            block.section[i] = Column(roots.outputs[i], is_one_shape)
        for i in range(self.row_count):
            block.cavity.m = Column(&self.modes[self.rows[i]].m, True)
            first = self.rows[i] * self.size + start
            for j in range(FIGURE_COUNT):
                if self.targets[j] != NULL:
                    block.outputs[j] = self.targets[j] + first
            for j in range(2):
                if self.ohms[j][0] != NULL:
                    self.set_ohms(
                        &block, j, self.ohms[j][0] + first, self.ohms[j][1] + first,
                        self.ohms[j][2] + first,
                    )
            VECTOR.resonate(&block)
        return self.note_extremes(block.extremes)

    cdef solve_rows(self, Body body):
        cdef const Indices* root = &self.modes[self.rows[0]]
        cdef Request request = Request(
            Extent(root.n, root.n), Extent(root.p, root.p), Extent(body.thinnest, body.roundest),
            self.size if body.thinnest < body.roundest else 1, 0,
        )
        cdef int quantity
        for quantity in range(QUANTITY_COUNT):
            request.charts += is_needed(quantity, self.needs, root.family)
        self.own = own_atlas(&request, self.options.method)
        self.execute(BLOCK, self.options.workers)

    cdef solve_by_root(self, Body body, Py_ssize_t count):
        cdef const Indices* modes = self.modes
        cdef Py_ssize_t row
        cdef dict rows_of_root = {}
        for row in range(count):
            rows_of_root.setdefault((modes[row].family, modes[row].n, modes[row].p), []).append(row)
        for rows in rows_of_root.values():
            listed = np.array(rows, np.intp)
            self.rows = <Py_ssize_t*>cnp.PyArray_DATA(listed)
            self.row_count = len(rows)
            self.solve_rows(body)


@cython.final
@cython.no_gc
cdef class ListJob(FigureJob):
    """Many modes of one cavity, with those of each family side by side in lanes."""

    cdef const Indices* modes
    cdef const double* known  # each mode's root, or NULL
    cdef Py_ssize_t mode_count
    cdef double aspect

    cdef int solve_distinct(
        self, FigureBlock* block, const Parameters* sets, Column guess, Workspace* workspace
    ) except -1 nogil:
        """Fill the block's section, solving each root once."""
        cdef Py_ssize_t count = block.count, i
        cdef Py_ssize_t* root_of = <Py_ssize_t*>borrow(workspace, 2 * count)
        cdef Py_ssize_t* leader = root_of + count
        cdef RootBlock roots
        cdef double* values
        cdef int quantity
        clear_block(&roots, block.family, FROM_ASPECT)
        roots.count = number_groups(sets, count, root_of, leader, workspace)
        values = <double*>borrow(workspace, 3 * roots.count)
        for i in range(roots.count):
            values[i] = element(sets.columns[0], leader[i])
            values[roots.count + i] = element(sets.columns[1], leader[i])
            values[2 * roots.count + i] = element(guess, leader[i])
        roots.n = Column(values, False)
        roots.p = Column(values + roots.count, False)
        roots.guess = Column(values + 2 * roots.count, False)
        roots.shape = Column(&self.aspect, True)
        roots.atlas = KEPT
        roots.is_direct = self.options.method == DIRECT
        borrow_section(&roots, self.needs, workspace)
        # Even and odd orders cannot share a vector.
        solve_or_raise(&roots, (roots.count + 1) // 2, workspace, False)
        for quantity in range(QUANTITY_COUNT):
            if roots.outputs[quantity] != NULL:
                values = <double*>borrow(workspace, count)
                for i in range(count):
                    values[i] = roots.outputs[quantity][root_of[i]]
                block.section[quantity] = Column(values, False)
        return 0

    cdef bint look_up_section(
        self, FigureBlock* block, const double* n, const double* p, Workspace* workspace
    ) except -1 nogil:
        """Fill the block's section, if the kept atlas has all of it."""
        cdef double* values
        cdef Py_ssize_t i
        cdef int quantity
        for quantity in range(QUANTITY_COUNT):
            if is_needed(quantity, self.needs, block.family):
                values = <double*>borrow(workspace, block.count)
                block.section[quantity] = Column(values, False)
                for i in range(block.count):
                    values[i] = VECTOR.look_up(quantity, block.family, n[i], p[i], self.aspect)
                    if isnan(values[i]):
                        return False
        return True

    cdef int fill_rows(
        self, const Py_ssize_t* rows, Py_ssize_t count, Workspace* workspace
    ) except -1 nogil:
        """Up to BLOCK modes of one family."""
        cdef double* n = <double*>borrow(workspace, 4 * count)
        cdef double* p = n + count
        cdef double* m = p + count
        cdef double* x = m + count
        cdef double* ohms
        cdef FigureBlock block
        cdef Parameters sets
        cdef Py_ssize_t i, figure, which
        for i in range(count):
            n[i] = self.modes[rows[i]].n
            p[i] = self.modes[rows[i]].p
            m[i] = self.modes[rows[i]].m
            x[i] = 0.0 if self.known == NULL else self.known[rows[i]]
        self.open_block(&block, count)
        block.cavity = self.columns
        block.family = self.modes[rows[0]].family
        block.cavity.m = Column(m, False)
        if self.known != NULL and not self.needs:
            block.section[KC_A] = Column(x, False)
        elif self.options.method == DIRECT or not self.look_up_section(&block, n, p, workspace):
            sets.count = 2
            sets.columns[0] = Column(n, False)
            sets.columns[1] = Column(p, False)
            self.solve_distinct(&block, &sets, Column(x, False), workspace)
        for which in range(2):
            if self.ohms[which][0] != NULL:
                ohms = <double*>borrow(workspace, 3 * count)
                for i in range(3 * count):
                    ohms[i] = self.ohms[which][i // count][rows[i % count]]
                self.set_ohms(&block, which, ohms, ohms + count, ohms + 2 * count)
        for figure in range(FIGURE_COUNT):
            if self.targets[figure] != NULL:
                block.outputs[figure] = <double*>borrow(workspace, count)
        VECTOR.resonate(&block)
        for figure in range(FIGURE_COUNT):
            for i in range(count if self.targets[figure] != NULL else 0):
                self.targets[figure][rows[i]] = block.outputs[figure][i]
        give_back(workspace)
        return self.note_extremes(block.extremes)

    cdef int fill(self, Py_ssize_t start, Py_ssize_t count, Workspace* workspace) except -1 nogil:
        cdef Py_ssize_t[BLOCK] rows
        cdef Py_ssize_t gathered, row
        cdef int family
        for family in range(1 + (FAMILY_ODD | FAMILY_TM)):
            gathered = 0
            for row in range(self.mode_count):
                if self.modes[row].family == family:
                    rows[gathered] = row
                    gathered += 1
                if gathered == BLOCK or (gathered and row == self.mode_count - 1):
                    self.fill_rows(rows, gathered, workspace)
                    gathered = 0
        return 0


cdef object figures_of_list(
    Body body, tuple wanted, const Indices* modes, const double* known, Py_ssize_t count,
    Options options,
):
    """For one cavity."""
    cdef ListJob job = ListJob.__new__(ListJob)
    job.take_body(body, wanted, None)
    job.add_outputs_by_mode(wanted, count)
    job.modes, job.known, job.mode_count = modes, known, count
    job.options, job.aspect = options, body.thinnest
    if job.needs & NEEDS_WALLS and body.has_function:
        job.ask_functions(body, figures_of_list(body, (FREQUENCY,), modes, known, count, options))
    job.execute(1, 1)
    return job.finish(body)


cdef object figures_at_point(Body body, tuple wanted, Indices mode):
    """For one mode of one cavity, or None unless the kept atlas has it."""
    cdef double[QUANTITY_COUNT] section
    cdef double[FIGURE_COUNT] found
    cdef FigureBlock block
    cdef int quantity, figure = 0
    memset(&block, 0, sizeof(block))
    for figure in wanted:
        block.needs |= needs_of(figure)
        block.outputs[figure] = &found[figure]
    for quantity in range(QUANTITY_COUNT if block.needs else KC_A + 1):
        if is_needed(quantity, block.needs, mode.family):
            section[quantity] = VECTOR.look_up(quantity, mode.family, mode.n, mode.p, body.thinnest)
            if isnan(section[quantity]):
                return None
            block.section[quantity] = Column(&section[quantity], True)
    block.family, block.count, block.cavity = mode.family, 1, body.columns
    block.cavity.m = Column(&mode.m, True)
    VECTOR.resonate(&block)
    if block.needs & NEEDS_WALLS:
        warn_of_walls(body, block.extremes)
    return found[figure] if len(wanted) == 1 else tuple([found[figure] for figure in wanted])


@cython.final
@cython.no_gc
cdef class IndexList:
    cdef Indices* modes

    def __cinit__(self, Py_ssize_t count):
        self.modes = <Indices*>malloc((count + 1) * sizeof(Indices))
        if self.modes == NULL:
            raise MemoryError(f"no memory left for {count:,} modes")

    def __dealloc__(self):
        free(self.modes)


def figures(
    Body body not None, tuple wanted, mode, method=AUTO, workers=ONE, bint is_guide=False,
    frequency=None,
):
    """The wanted figures, as one value or a tuple. A list or tuple of modes adds a leading axis,
    and an array of them broadcasts.

    `frequency` is a guide's.
    """
    cdef Options chosen = options_of(method, workers)
    if type(mode) is not str and isinstance(mode, cnp.ndarray):
        return mode_arrays.by_label(mode, partial(
            figures, body, wanted, method=method, workers=workers, is_guide=is_guide,
            frequency=frequency,
        ), is_guide)
    cdef bint is_list = isinstance(mode, (list, tuple))
    cdef bint is_one = not body.shape and frequency is None
    cdef Py_ssize_t count = len(mode) if is_list else 1, row = 0
    cdef Indices single
    cdef IndexList listed = None
    if is_list:
        listed = IndexList.__new__(IndexList, count)
        for row in range(count):
            listed.modes[row] = indices_of(body, mode[row], is_guide)
        if is_one:
            return figures_of_list(body, wanted, listed.modes, NULL, count, chosen)
    else:
        single = indices_of(body, mode, is_guide)
        if is_one and chosen.method != DIRECT and not body.has_function:
            found = figures_at_point(body, wanted, single)
            if found is not None:
                return found

    cdef SweepJob job = SweepJob.__new__(SweepJob)
    job.options = chosen
    job.take_body(body, wanted, frequency)
    if is_list:
        job.add_outputs_by_mode(wanted, count)
    else:
        for figure in wanted:
            job.targets[figure] = job.add_output()
    if job.needs & NEEDS_WALLS and body.has_function:
        hertz = figures(body, (FREQUENCY,), mode, method, workers, is_guide, frequency)
        job.ask_functions(body, hertz)
    if is_list:
        job.modes = listed.modes
        job.solve_by_root(body, count)
    else:
        job.modes, job.rows, job.row_count = &single, &row, 1
        job.solve_rows(body)
    return job.finish(body)


def figures_of_table(Body body not None, tuple wanted, table):
    """As `figures`, for one cavity and a table of modes whose roots are known."""
    family, n, p, m, x = table
    family, n, p, m = [
        cnp.PyArray_ContiguousFromAny(column, cnp.NPY_INT64, 1, 1) for column in (family, n, p, m)
    ]
    x = cnp.PyArray_ContiguousFromAny(x, cnp.NPY_DOUBLE, 1, 1)
    cdef Py_ssize_t count = len(x), row
    cdef IndexList listed = IndexList.__new__(IndexList, count)
    for row in range(count):
        listed.modes[row] = Indices(
            integers(family)[row], integers(n)[row], integers(p)[row], integers(m)[row]
        )
    return figures_of_list(body, wanted, listed.modes, doubles(x), count, Options(AUTOMATIC, 1))
