# Roots of one family, and what follows from each, for any arrays of n, p and shape.

cdef dict FAMILY_CODES = domain.FAMILY_CODES
cdef double LEAST_ASPECT = domain.LEAST_ASPECT, LEAST_U0 = domain.LEAST_U0


cdef int raise_root_failure(
    int status, int family, double n, double p, double aspect
) except -1 with gil:
    if status == NO_MEMORY:
        raise_failure(status)
    domain.refuse_root(family, n, p, aspect, status == OUTSIDE_DOMAIN)
    return 0


cdef int solve_or_raise(
    RootBlock* block, Py_ssize_t size, Workspace* workspace, bint tolerate_failure
) except -1 nogil:
    """`size` is how many roots could share a vector."""
    cdef const Kernels* kernels = kernels_for_block(block, size <= MOST_IN_ONE_LANE, SCALAR, VECTOR)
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
    cdef Request request      # their extents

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
        cdef Request* request = &self.request
        request.n, request.p = extent_of(self.n, True), extent_of(self.p, True)
        request.shape = extent_of(self.form, False)
        code = FAMILY_CODES.get(family) if type(family) is str else None
        if code is None:
            code = labels.family_code(family, request.shape.low >= circle)
        self.family = code
        if not (
            is_within(request.n, self.family & FAMILY_ODD, MAX_ORDER)
            and is_within(request.p, 1, MAX_RANK)
        ):
            domain.check_indices(self.family, self.given("n", self.n), self.given("p", self.p))
        if not is_within(request.shape, LEAST_U0 if by_u0 else LEAST_ASPECT, circle):
            check = domain.check_u0 if by_u0 else domain.check_aspect
            check(self.given(self.form_name(), self.form))
        return 0


@cython.final
@cython.no_gc
cdef class RootJob(SectionJob):
    cdef double* targets[QUANTITY_COUNT]
    cdef OwnAtlas own
    cdef bint is_direct, tolerate_failure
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
        block.is_direct = self.is_direct
        if self.step_limit:
            workspace.scratch.step_limit = self.step_limit
        else:
            block.atlas = KEPT if self.own is None else &self.own.atlas
        return solve_or_raise(&block, self.size, workspace, self.tolerate_failure)


cdef double count_modes(const Operand* n, const Operand* p, const Request* request) noexcept:
    """At most so many pairs of n and p are different."""
    cdef Arguments both = Arguments.__new__(Arguments)
    both.widen(n.ndim, n.lengths)
    both.widen(p.ndim, p.lengths)
    cdef double orders = request.n.high - request.n.low + 1
    return min(<double>both.size, orders * (request.p.high - request.p.low + 1))


cdef inline double look_up_one(family, n, p, form, int coordinate, int quantity) except? -1:
    """From the kept atlas, if these are plain numbers within its range. Otherwise it is NaN."""
    cdef int overflow
    if not (
        type(family) is str and PyLong_CheckExact(n) and PyLong_CheckExact(p)
        and (PyFloat_CheckExact(form) or type(form) is FLOAT64)
    ):
        return NAN
    cdef double order = PyLong_AsLongAndOverflow(n, &overflow), shape = PyFloat_AS_DOUBLE(form)
    cdef int code = FAMILY_CODES.get(family, -1)
    if code < 0 or order < (code & FAMILY_ODD) or not (
        shape >= LEAST_U0 if coordinate == FROM_U0 else LEAST_ASPECT <= shape <= 1.0
    ):
        return NAN
    return VECTOR.look_up(quantity, code, order, PyLong_AsLongAndOverflow(p, &overflow), shape)


def roots(
    family, n, p, form, int coordinate, tuple quantities, method=AUTO, workers=ONE,
    bint tolerate_failure=False, int step_limit=0,
):
    """The quantities of each root, as one value or a tuple. `form` is the aspect or u0.

    With a `step_limit`, each root is a cold start.
    """
    cdef double found
    if are_defaults(method, workers) and len(quantities) == 1:
        found = look_up_one(family, n, p, form, coordinate, quantities[0])
        if not isnan(found):
            return found
    cdef Options chosen = options_of(method, workers)
    cdef RootJob job = RootJob.__new__(RootJob)
    cdef int quantity
    job.take_section(n, p, form, coordinate)
    for quantity in quantities:
        job.targets[quantity] = job.add_output()
    job.check_section(family)
    job.is_direct = chosen.method == DIRECT
    job.tolerate_failure = tolerate_failure
    job.step_limit = step_limit
    if job.size > 1:
        job.request.points = job.size
        if job.n.size * job.p.size > 1:
            job.request.points /= count_modes(job.n, job.p, &job.request)
        job.request.charts = len(quantities)
        job.own = own_atlas(&job.request, chosen.method)
    job.execute(BLOCK, chosen.workers)
    return job.result()
