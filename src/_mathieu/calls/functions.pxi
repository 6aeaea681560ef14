# The Mathieu functions, for any arrays of order, q and argument.


@cython.final
@cython.no_gc
cdef class FunctionJob(Job):
    cdef FunctionBlock template
    cdef const Operand* n
    cdef const Operand* q
    cdef const Operand* argument

    cdef bint is_in_domain(self) noexcept:
        """True for sure, though perhaps False at a tiny q or near the limit on the phase."""
        cdef int kind = self.template.kind
        cdef Extent q = extent_of(self.q, False), argument = extent_of(self.argument, False)
        cdef double reach = max(-argument.low, argument.high, 0.0)
        if kind in (SOLUTION, FLOQUET) and not reach <= MAX_V:
            return False
        if kind == SOLUTION:
            return is_within(extent_of(self.n, False), -MAX_MARCHED, MAX_MARCHED) and is_within(
                q, -MAX_MARCHED, MAX_MARCHED
            )
        if kind in (REAL_EIGENVALUE, FLOQUET):
            if not is_within(extent_of(self.n, False), -<double>MAX_ORDER, MAX_ORDER):
                return False
        elif not is_within(extent_of(self.n, True), self.template.odd, MAX_ORDER):
            return False
        if kind in (EIGENVALUE, REAL_EIGENVALUE, ANGULAR, ANGULAR_ZERO, FLOQUET):
            return is_within(q, -MAX_Q, MAX_Q) and reach < INFINITY
        if kind == RADIAL_ZERO:
            return is_within(q, MIN_RADIAL_Q, MAX_Q) and is_within(
                extent_of(self.argument, True), 1.0, MAX_RANK
            )
        return (
            is_within(q, 0.0 if kind == MODIFIED else MIN_RADIAL_Q, MAX_Q) and reach <= MAX_U
            and 2.0 * sqrt(q.high) * sinh(reach) <= MAX_PHASE
        )

    cdef int fill(self, Py_ssize_t start, Py_ssize_t count, Workspace* workspace) except -1 nogil:
        cdef FunctionBlock block = self.template
        cdef Parameters sets
        self.read_column(&block.n, self.n, start, count, workspace)
        self.read_column(&block.q, self.q, start, count, workspace)
        self.read_column(&block.argument, self.argument, start, count, workspace)
        block.output += start
        block.imaginary += 0 if block.imaginary == NULL else start
        sets.count = 2
        sets.columns[0] = block.n
        sets.columns[1] = block.q
        sets.second_is_q = True
        find_groups(&sets, count, &block.groups, workspace)
        blank_unless_all(&block.groups, block.output, count)
        blank_unless_all(&block.groups, block.imaginary, count)
        cdef int status = kernels_for(self.size).functions(&block, &workspace.scratch)
        return 0 if status == SOLVED else raise_failure(status)


cdef inline bint is_first_order(str name, value) except -1:
    """Whether the order of a derivative is 1 rather than 0."""
    if PyLong_CheckExact(value) and (value == 0 or value == 1):
        return value == 1
    return arrays.one_of(name, value, (0, 1))


def function(int kind, bint odd, n, q, argument, d_argument, dq, check):
    """`check` takes the kind, the parity and the three arrays, and raises if they are unsound."""
    cdef FunctionJob job = FunctionJob.__new__(FunctionJob)
    cdef bint is_angle = kind in (ANGULAR, SOLUTION, FLOQUET)
    cdef bint is_real = kind in (REAL_EIGENVALUE, FLOQUET)
    cdef str name = "v" if is_angle else "p" if kind == RADIAL_ZERO else "u"
    cdef str order = "nu" if is_real else "a" if kind == SOLUTION else "order n"
    job.template.kind = kind
    job.template.odd = odd
    job.template.d_argument = is_first_order("dv" if is_angle else "du", d_argument)
    job.template.dq = is_first_order("dq", dq)
    job.n = job.take(order, n)
    job.q = job.take("q", q)
    job.argument = job.take(name, argument, "rad" if is_angle else "")
    job.template.output = job.add_output()
    if kind == FLOQUET:
        job.template.imaginary = job.add_output()
    if not job.is_in_domain():
        check(
            kind, odd, job.given(order, job.n), job.given("q", job.q), job.given(name, job.argument)
        )
    job.execute(GROUPED_BLOCK, 1)
    return job.result()


@cython.final
@cython.no_gc
cdef class ExponentJob(Job):
    cdef const Operand* a
    cdef const Operand* q
    cdef double* pairs

    cdef int fill(self, Py_ssize_t start, Py_ssize_t count, Workspace* workspace) except -1 nogil:
        cdef Column a, q
        self.read_column(&a, self.a, start, count, workspace)
        self.read_column(&q, self.q, start, count, workspace)
        return kernels_for(self.size).exponents(
            a, q, count, self.pairs + 2 * start, &workspace.scratch
        )


def exponent(a, q, check):
    """`check` takes the two arrays, and raises if they are unsound."""
    cdef ExponentJob job = ExponentJob.__new__(ExponentJob)
    job.a = job.take("a", a)
    job.q = job.take("q", q)
    result = new_array(&job.shape, cnp.NPY_CDOUBLE)
    job.pairs = doubles(result)
    if not (
        is_within(extent_of(job.a, False), -MAX_A, MAX_A)
        and is_within(extent_of(job.q, False), -MAX_Q, MAX_Q)
    ):
        check(job.given("a", job.a), job.given("q", job.q))
    job.execute(BLOCK, 1)
    return result if job.shape.ndim else complex(job.pairs[0], job.pairs[1])


def coefficients(bint odd, bint dq, double n, double q):
    """The Fourier coefficients by harmonic, for arguments that the caller has checked."""
    cdef Series series
    cdef Scratch scratch
    cdef Py_ssize_t k
    open_scratch(&scratch)
    try:
        status = SCALAR.coefficients(odd, dq, n, q, &series, &scratch)
        if status != SOLVED:
            raise_failure(status)
        table = np.zeros(series.first_harmonic + 2 * series.count - 1)
        for k in range(series.count):
            doubles(table)[series.first_harmonic + 2 * k] = series.terms[k]
        return table
    finally:
        close_scratch(&scratch)
