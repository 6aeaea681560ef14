# Roots of one family, and what follows from each, for any arrays of n, p and shape.

cdef dict FAMILY_CODES = domain.FAMILY_CODES
cdef double LEAST_ASPECT = domain.LEAST_ASPECT, LEAST_U0 = domain.LEAST_U0
cdef Py_ssize_t LEAST_SWEEP = options.LEAST_SWEEP


cdef inline bint may_use_panels(Py_ssize_t points, method) except -1:
    return points > 1 and (points > LEAST_SWEEP or (method is not AUTO and method == "interpolate"))


cdef int raise_root_failure(
    int status, int family, double n, double p, double aspect
) except -1 with gil:
    if status == NO_MEMORY:
        raise_failure(status)
    domain.refuse_root(family, n, p, aspect, status == OUTSIDE_DOMAIN)
    return 0


cdef int solve_or_raise(
    const Kernels* kernels, RootBlock* block, Workspace* workspace, bint tolerate_failure
) except -1 nogil:
    cdef int status = kernels.solve(block, &workspace.scratch)
    cdef double aspect, other
    if status == SOLVED or (status == NOT_CONVERGED and tolerate_failure):
        return 0
    aspect = element(block.shape, block.fault)
    if block.coordinate == FROM_AXES:
        other = element(block.other_axis, block.fault)
        aspect = min(aspect, other) / max(aspect, other)
    elif block.coordinate == FROM_U0:
        aspect = tanh(aspect)
    return raise_root_failure(
        status, block.family, element(block.n, block.fault), element(block.p, block.fault), aspect
    )


cdef inline void clear_block(RootBlock* block, int family, int coordinate) noexcept nogil:
    memset(block, 0, sizeof(RootBlock))
    block.family = family
    block.coordinate = coordinate
    block.guess = Column(&ZERO, True)


@cython.no_gc
cdef class SectionJob(Job):
    """A job on a family, n, p and a shape."""

    cdef int family, coordinate
    cdef const Operand* n
    cdef const Operand* p
    cdef const Operand* form  # the aspect or u0
    cdef Extent extent        # of the form

    cdef str form_name(self):
        return "u0" if self.coordinate == FROM_U0 else "aspect"

    cdef int take_section(self, n, p, form, int coordinate) except -1:
        self.coordinate = coordinate
        self.n = self.take("n", n)
        self.p = self.take("p", p)
        self.form = self.take(self.form_name(), form)
        return 0

    cdef int check_section(self, family) except -1:
        cdef bint by_u0 = self.coordinate == FROM_U0
        cdef double circle = INFINITY if by_u0 else 1.0
        self.extent = extent_of(self.form, False)
        code = FAMILY_CODES.get(family) if type(family) is str else None
        if code is None:
            code = labels.family_code(family, self.extent.low >= circle)
        self.family = code
        if not (
            is_within(extent_of(self.n, True), self.family & FAMILY_ODD, MAX_ORDER)
            and is_within(extent_of(self.p, True), 1, MAX_RANK)
        ):
            domain.check_indices(self.family, self.given("n", self.n), self.given("p", self.p))
        if not is_within(self.extent, LEAST_U0 if by_u0 else LEAST_ASPECT, circle):
            check = domain.check_u0 if by_u0 else domain.check_aspect
            check(self.given(self.form_name(), self.form))
        return 0


@cython.final
@cython.no_gc
cdef class RootJob(SectionJob):
    cdef double* targets[QUANTITY_COUNT]
    cdef Panels panels
    cdef bint tolerate_failure
    cdef int step_limit

    cdef int fill(self, Py_ssize_t start, Py_ssize_t count, Workspace* workspace) except -1 nogil:
        cdef RootBlock block
        cdef int quantity
        clear_block(&block, self.family, self.coordinate)
        block.count = count
        self.read_column(&block.n, self.n, start, count, workspace)
        self.read_column(&block.p, self.p, start, count, workspace)
        self.read_column(&block.shape, self.form, start, count, workspace)
        for quantity in range(QUANTITY_COUNT):
            if self.targets[quantity] != NULL:
                block.outputs[quantity] = self.targets[quantity] + start
        if self.panels is not None:
            block.panels = &self.panels.table
            block.coordinate = self.panels.coordinate
        if self.step_limit:
            workspace.scratch.step_limit = self.step_limit
        return solve_or_raise(kernels_for(self.size), &block, workspace, self.tolerate_failure)


def roots(
    family, n, p, form, int coordinate, tuple quantities, method, workers, sweeps,
    bint tolerate_failure=False, int step_limit=0,
):
    """The quantities of each root, as one value or a tuple. `form` is the aspect or u0.

    `sweeps` fits the panels for many points of one mode. With None, each is a cold start.
    """
    cdef int thread_total = thread_count(method, workers), quantity
    cdef RootJob job = RootJob.__new__(RootJob)
    job.take_section(n, p, form, coordinate)
    for quantity in quantities:
        job.targets[quantity] = job.add_output()
    job.check_section(family)
    job.tolerate_failure = tolerate_failure
    job.step_limit = step_limit
    if sweeps is not None and may_use_panels(job.size, method):
        if job.n.size == job.p.size == 1:
            job.panels = sweeps.fit_panels(
                job.family, job.n.number, job.p.number, coordinate, quantities, method, job.size,
                job.extent.low, job.extent.high,
            )
        elif sweeps.solve_mode_by_mode(
            job.family, job.given("n", job.n), job.given("p", job.p),
            job.given(job.form_name(), job.form), coordinate, quantities, method, workers,
            tolerate_failure, job.outputs,
        ):
            return job.result()
    job.execute(BLOCK, thread_total)
    return job.result()
