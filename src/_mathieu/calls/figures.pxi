# Frequency, Q and their gradients: for a sweep of cavities, or for many modes of one.

cdef double SKIN_EXPONENT = -0.5  # a plain conductor's skin depth goes as frequency to this power
cdef object mode_indices = labels.mode_indices, label_indices = labels.label_indices


cdef struct Indices:
    int family
    double n, p, m


cdef struct CavityOperands:
    # CavityColumns has their meanings. NULL is one that is not used.
    const Operand* a
    const Operand* b
    const Operand* length
    const Operand* speed
    const Operand* loss_tangent
    const Operand* side_skin
    const Operand* end_skin
    const Operand* side_exponent
    const Operand* end_exponent
    const Operand* frequency


cdef inline Indices indices_of(Body body, mode, bint is_guide) except *:
    cdef Indices found
    read = label_indices if type(mode) is str else mode_indices
    found.family, found.n, found.p, found.m = read(mode, not body.thinnest < 1.0, is_guide)
    return found


cdef int borrow_section(RootBlock* roots, int needs, Workspace* workspace) except -1 nogil:
    """Give the block an output for each quantity that figures with these needs are made from."""
    cdef int quantity
    for quantity in range(QUANTITY_COUNT):
        if is_needed(quantity, needs, roots.family):
            roots.outputs[quantity] = <double*>borrow(workspace, roots.count)
    return 0


@cython.no_gc
cdef class FigureJob(Job):
    cdef CavityOperands cavity
    cdef int needs
    cdef double* targets[FIGURE_COUNT]

    cdef int take_cavity(self, Body body, tuple figures, frequency, walls) except -1:
        cdef CavityOperands* cavity = &self.cavity
        for figure in figures:
            self.needs |= needs_of(figure)
        body.lend_shape(self)
        cavity.a = self.take("a", body.a)
        cavity.b = self.take("b", body.b)
        cavity.length = self.take("length", body.length)
        cavity.speed = self.take("eps_r and mu_r", body.speed)
        if frequency is not None:
            cavity.frequency = self.take("frequency", frequency)
        if self.needs & NEEDS_WALLS:
            cavity.loss_tangent = self.take("loss_tangent", body.loss_tangent)
            if walls is None:
                cavity.side_skin = cavity.end_skin = self.take("wall", body.skin)
            else:
                cavity.side_skin = self.take("wall", walls.side_skin)
                cavity.end_skin = self.take("end_plates", walls.end_skin)
                cavity.side_exponent = self.take("the wall's exponent", walls.side_exponent)
                cavity.end_exponent = self.take("the plates' exponent", walls.end_exponent)
        return 0

    cdef int read_cavity(
        self, FigureBlock* block, Py_ssize_t start, Py_ssize_t count, Workspace* workspace
    ) except -1 nogil:
        cdef CavityColumns* columns = &block.cavity
        cdef const CavityOperands* given = &self.cavity
        memset(block, 0, sizeof(FigureBlock))
        block.needs = self.needs
        block.count = count
        self.read_column(&columns.a, given.a, start, count, workspace)
        self.read_column(&columns.b, given.b, start, count, workspace)
        self.read_column(&columns.length, given.length, start, count, workspace)
        self.read_column(&columns.speed, given.speed, start, count, workspace)
        if given.frequency != NULL:
            self.read_column(&columns.frequency, given.frequency, start, count, workspace)
        if self.needs & NEEDS_WALLS:
            self.read_column(&columns.loss_tangent, given.loss_tangent, start, count, workspace)
            self.read_column(&columns.side_skin, given.side_skin, start, count, workspace)
            self.read_column(&columns.end_skin, given.end_skin, start, count, workspace)
            columns.side_exponent = columns.end_exponent = Column(&SKIN_EXPONENT, True)
        if given.side_exponent != NULL:
            self.read_column(&columns.side_exponent, given.side_exponent, start, count, workspace)
            self.read_column(&columns.end_exponent, given.end_exponent, start, count, workspace)
        return 0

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
    cdef Panels panels

    cdef int fill(self, Py_ssize_t start, Py_ssize_t count, Workspace* workspace) except -1 nogil:
        cdef const Indices* root = &self.modes[self.rows[0]]
        cdef FigureBlock block
        cdef RootBlock roots
        cdef Py_ssize_t i, j
        self.read_cavity(&block, start, count, workspace)
        cdef bint is_one_shape = block.cavity.a.constant and block.cavity.b.constant
        clear_block(&roots, root.family, FROM_AXES)
        roots.count = 1 if is_one_shape else count
        roots.n = Column(&root.n, True)
        roots.p = Column(&root.p, True)
        roots.shape = block.cavity.a
        roots.other_axis = block.cavity.b
        if self.panels is not None:
            roots.panels = &self.panels.table
        borrow_section(&roots, self.needs, workspace)
        solve_or_raise(kernels_for(1 if is_one_shape else self.size), &roots, workspace, False)
        block.family = root.family
        for i in range(QUANTITY_COUNT):
            block.section[i] = Column(roots.outputs[i], is_one_shape)
        for i in range(self.row_count):
            block.cavity.m = Column(&self.modes[self.rows[i]].m, True)
            for j in range(FIGURE_COUNT):
                if self.targets[j] != NULL:
                    block.outputs[j] = self.targets[j] + self.rows[i] * self.size + start
            kernels_for(self.size).resonate(&block)
        return 0

    cdef solve_rows(self, Body body, method, int workers, sweeps):
        cdef const Indices* root = &self.modes[self.rows[0]]
        cdef int quantity
        self.panels = None
        if self.cavity.a.size * self.cavity.b.size > 1 and may_use_panels(self.size, method):
            quantities = [
                quantity for quantity in range(QUANTITY_COUNT)
                if is_needed(quantity, self.needs, root.family)
            ]
            self.panels = sweeps.fit_panels(
                root.family, root.n, root.p, FROM_AXES, tuple(quantities), method, self.size,
                body.thinnest, body.roundest,
            )
        self.execute(BLOCK, workers)


@cython.final
@cython.no_gc
cdef class ListJob(FigureJob):
    """Many modes of one cavity, with the roots of each family side by side in lanes."""

    cdef const Indices* modes
    cdef const double* known  # each mode's root, or NULL
    cdef Py_ssize_t mode_count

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
        clear_block(&roots, block.family, FROM_AXES)
        roots.count = number_groups(sets, count, root_of, leader, workspace)
        values = <double*>borrow(workspace, 3 * roots.count)
        for i in range(roots.count):
            values[i] = element(sets.columns[0], leader[i])
            values[roots.count + i] = element(sets.columns[1], leader[i])
            values[2 * roots.count + i] = element(guess, leader[i])
        roots.n = Column(values, False)
        roots.p = Column(values + roots.count, False)
        roots.guess = Column(values + 2 * roots.count, False)
        roots.shape = block.cavity.a
        roots.other_axis = block.cavity.b
        borrow_section(&roots, self.needs, workspace)
        # Even and odd orders cannot share a vector.
        solve_or_raise(kernels_for((roots.count + 1) // 2), &roots, workspace, False)
        for quantity in range(QUANTITY_COUNT):
            if roots.outputs[quantity] != NULL:
                values = <double*>borrow(workspace, count)
                for i in range(count):
                    values[i] = roots.outputs[quantity][root_of[i]]
                block.section[quantity] = Column(values, False)
        return 0

    cdef int fill_rows(
        self, const Py_ssize_t* rows, Py_ssize_t count, Workspace* workspace
    ) except -1 nogil:
        """Up to BLOCK modes of one family."""
        cdef double* n = <double*>borrow(workspace, 4 * count)
        cdef double* p = n + count
        cdef double* m = p + count
        cdef double* x = m + count
        cdef FigureBlock block
        cdef Parameters sets
        cdef Py_ssize_t i, figure
        for i in range(count):
            n[i] = self.modes[rows[i]].n
            p[i] = self.modes[rows[i]].p
            m[i] = self.modes[rows[i]].m
            x[i] = 0.0 if self.known == NULL else self.known[rows[i]]
        self.read_cavity(&block, 0, count, workspace)
        block.family = self.modes[rows[0]].family
        block.cavity.m = Column(m, False)
        if self.known != NULL and not self.needs:
            block.section[KC_A] = Column(x, False)
        else:
            sets.count = 2
            sets.columns[0] = Column(n, False)
            sets.columns[1] = Column(p, False)
            self.solve_distinct(&block, &sets, Column(x, False), workspace)
        for figure in range(FIGURE_COUNT):
            if self.targets[figure] != NULL:
                block.outputs[figure] = <double*>borrow(workspace, count)
        SCALAR.resonate(&block)  # which gives the digits of a call for one mode
        for figure in range(FIGURE_COUNT):
            for i in range(count if self.targets[figure] != NULL else 0):
                self.targets[figure][rows[i]] = block.outputs[figure][i]
        give_back(workspace)
        return 0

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


cdef inline object new_indices(Py_ssize_t count):
    return new_list(count * sizeof(Indices), cnp.NPY_UINT8)


cdef object figures_by_root(
    SweepJob job, Body body, const Indices* modes, Py_ssize_t count, method, int workers, sweeps
):
    cdef Py_ssize_t row
    cdef dict rows_of_root = {}
    for row in range(count):
        rows_of_root.setdefault((modes[row].family, modes[row].n, modes[row].p), []).append(row)
    job.modes = modes
    for rows in rows_of_root.values():
        listed = np.array(rows, np.intp)
        job.rows = <Py_ssize_t*>cnp.PyArray_DATA(listed)
        job.row_count = len(rows)
        job.solve_rows(body, method, workers, sweeps)
    return job.result()


def figures(
    Body body, tuple wanted, mode, method, workers, sweeps, bint is_guide=False, frequency=None,
    walls=None,
):
    """The wanted figures, as one value or a tuple. A list or tuple of modes adds a leading axis.

    `frequency` is a guide's. `walls` takes the place of the body's own conductivity.
    """
    cdef int thread_total = thread_count(method, workers)
    cdef bint is_list = isinstance(mode, (list, tuple))
    cdef Py_ssize_t count = len(mode) if is_list else 1, row = 0
    cdef bint by_lanes = is_list and not body.shape and frequency is None and walls is None
    cdef FigureJob job = ListJob.__new__(ListJob) if by_lanes else SweepJob.__new__(SweepJob)
    cdef Indices single
    cdef Indices* modes = &single
    job.take_cavity(body, wanted, frequency, walls)
    if not is_list:
        single = indices_of(body, mode, is_guide)
        for figure in wanted:
            job.targets[figure] = job.add_output()
        (<SweepJob>job).modes = modes
        (<SweepJob>job).rows = &row
        (<SweepJob>job).row_count = 1
        (<SweepJob>job).solve_rows(body, method, thread_total, sweeps)
        return job.result()

    memory = new_indices(count)
    modes = <Indices*>cnp.PyArray_DATA(memory)
    for row in range(count):
        modes[row] = indices_of(body, mode[row], is_guide)
    job.add_outputs_by_mode(wanted, count)
    if not by_lanes:
        return figures_by_root(job, body, modes, count, method, thread_total, sweeps)
    (<ListJob>job).modes = modes
    (<ListJob>job).mode_count = count
    job.execute(1, 1)
    return job.result()


def figures_of_table(Body body, tuple wanted, table):
    """As `figures`, for one cavity and a table of modes whose roots are known."""
    cdef ListJob job = ListJob.__new__(ListJob)
    cdef Py_ssize_t count = len(table.x), row
    family, n, p, m = [
        cnp.PyArray_ContiguousFromAny(column, cnp.NPY_INT64, 1, 1)
        for column in (table.family, table.n, table.p, table.m)
    ]
    known = cnp.PyArray_ContiguousFromAny(table.x, cnp.NPY_DOUBLE, 1, 1)
    memory = new_indices(count)
    cdef Indices* modes = <Indices*>cnp.PyArray_DATA(memory)
    for row in range(count):
        modes[row] = Indices(
            integers(family)[row], integers(n)[row], integers(p)[row], integers(m)[row]
        )
    job.take_cavity(body, wanted, None, None)
    job.add_outputs_by_mode(wanted, count)
    job.modes = modes
    job.known = doubles(known)
    job.mode_count = count
    job.execute(1, 1)
    return job.result()
