# A mode's pattern over the cross-section, and from that a cavity's E and H.
#
# With k^2 = kc^2 + kz^2, and t = (dpsi/dy, -dpsi/dx) the gradient turned by a right angle,
# Maxwell's equations give
#     TM:  E ~ (-kz grad(psi) sin, kc^2 psi cos),     H ~ i k (t cos, 0)
#     TE:  H ~ i (kz grad(psi) cos, kc^2 psi sin),    E ~ k (t sin, 0)
# The sine and cosine are of kz z. Each field stores half of the 1 J on average.

cdef double PLATE_SLACK = parameters.PLATE_SLACK


@cython.final
@cython.no_gc
cdef class PatternJob(SectionJob):
    cdef const Operand* x
    cdef const Operand* y
    cdef const Operand* a  # with b, in place of the aspect, if the points are in metres
    cdef const Operand* b
    cdef PatternBlock template

    cdef int to_unit_ellipse(
        self, PatternBlock* block, Column a, Column b, Py_ssize_t count, Workspace* workspace
    ) except -1 nogil:
        """Scale the major semi-axis to 1 and, where b > a, turn +y into +x."""
        cdef double* x = <double*>borrow(workspace, 3 * count)
        cdef double* y = x + count
        cdef double* aspect = y + count
        cdef double major
        cdef bint upright
        cdef Py_ssize_t i
        for i in range(count):
            upright = element(a, i) < element(b, i)
            major = element(b if upright else a, i)
            aspect[i] = element(a if upright else b, i) / major
            x[i] = element(block.y if upright else block.x, i) / major
            y[i] = (-element(block.x, i) if upright else element(block.y, i)) / major
        block.x = Column(x, False)
        block.y = Column(y, False)
        block.aspect = Column(aspect, a.constant and b.constant)
        return 0

    cdef int fill(self, Py_ssize_t start, Py_ssize_t count, Workspace* workspace) except -1 nogil:
        cdef PatternBlock block = self.template
        cdef Parameters sets
        cdef Column a, b
        cdef Py_ssize_t i
        block.family = self.family
        self.read_column(&block.n, self.n, start, count, workspace)
        self.read_column(&block.p, self.p, start, count, workspace)
        self.read_column(&block.x, self.x, start, count, workspace)
        self.read_column(&block.y, self.y, start, count, workspace)
        if self.a == NULL:
            self.read_column(&block.aspect, self.form, start, count, workspace)
        else:
            self.read_column(&a, self.a, start, count, workspace)
            self.read_column(&b, self.b, start, count, workspace)
            self.to_unit_ellipse(&block, a, b, count, workspace)
            block.kc_a += start
        block.psi += start
        block.psi_x += start
        block.psi_y += start
        sets.count = 3
        sets.columns[0] = block.n
        sets.columns[1] = block.p
        sets.columns[2] = block.aspect
        sets.second_is_q = False
        find_groups(&sets, count, &block.groups, workspace)
        blank_unless_all(&block.groups, block.psi, count)
        blank_unless_all(&block.groups, block.psi_x, count)
        blank_unless_all(&block.groups, block.psi_y, count)
        blank_unless_all(&block.groups, block.kc_a, count)
        cdef int status = kernels_for(self.size).patterns(&block, &workspace.scratch)
        if status != SOLVED:
            i = block.fault
            raise_root_failure(
                status, self.family, element(block.n, i), element(block.p, i),
                element(block.aspect, i),
            )
        for i in range(0 if self.a == NULL else count):
            if element(a, i) < element(b, i):
                block.psi_x[i], block.psi_y[i] = -block.psi_y[i], block.psi_x[i]
        return 0

    cdef int add_outputs(self) except -1:
        self.template.psi = self.add_output()
        self.template.psi_x = self.add_output()
        self.template.psi_y = self.add_output()
        if self.a != NULL:
            self.template.kc_a = self.add_output()
        return 0


def eigenfunction(family, n, p, aspect, x, y):
    cdef PatternJob job = PatternJob.__new__(PatternJob)
    job.take_section(n, p, aspect, FROM_ASPECT)
    job.x = job.take("x", x)
    job.y = job.take("y", y)
    job.add_outputs()
    job.check_section(family)
    job.execute(GROUPED_BLOCK, 1)
    return job.result()


cpdef tuple pattern(Body body, int family, n, p, x, y):
    """psi, its gradient along the body's x and y, and kc a, for a major semi-axis of 1.

    The points are in metres. The caller has checked how they pair with the body's arrays.
    """
    cdef PatternJob job = PatternJob.__new__(PatternJob)
    job.family = family
    job.n = job.take("n", n)
    job.p = job.take("p", p)
    job.a = job.take("a", body.a)
    job.b = job.take("b", body.b)
    job.x = job.take("x", x, "m")
    job.y = job.take("y", y, "m")
    job.add_outputs()
    job.execute(GROUPED_BLOCK, 1)
    return job.result()


cdef struct FieldColumns:
    Column a, b, length, eps_r, mu_r, z, psi, psi_x, psi_y, kc_a


cdef struct FieldScales:
    # What does not depend on the point.
    double along, axial, turned


cdef inline FieldScales field_scales(
    const FieldColumns* given, Py_ssize_t i, bint tm, double m
) noexcept nogil:
    cdef double major = max(element(given.a, i), element(given.b, i))
    cdef double length = element(given.length, i)
    cdef double kc = element(given.kc_a, i) / major, kz = m * M_PI / length, k = hypot(kc, kz)
    # psi is for a unit major axis: it scales as 1 / major, and its gradient as 1 / major^2.
    cdef double scale = sqrt((4.0 if m else 2.0) / length) / (k * kc * major * major)
    cdef double electric = scale / sqrt(EPSILON_0 * element(given.eps_r, i))
    cdef double magnetic = scale / sqrt(MU_0 * element(given.mu_r, i))
    if tm:
        return FieldScales(-electric * kz, electric * kc * kc * major, magnetic * k)
    return FieldScales(magnetic * kz, magnetic * kc * kc * major, electric * k)


@cython.final
@cython.no_gc
cdef class FieldJob(Job):
    cdef const Operand* a
    cdef const Operand* b
    cdef const Operand* length
    cdef const Operand* eps_r
    cdef const Operand* mu_r
    cdef const Operand* z
    cdef const Operand* psi
    cdef const Operand* psi_x
    cdef const Operand* psi_y
    cdef const Operand* kc_a
    cdef Indices mode
    cdef bint is_one_cavity
    cdef double* electric  # three complex numbers a point
    cdef double* magnetic

    cdef int fill(self, Py_ssize_t start, Py_ssize_t count, Workspace* workspace) except -1 nogil:
        cdef FieldColumns given
        self.read_column(&given.a, self.a, start, count, workspace)
        self.read_column(&given.b, self.b, start, count, workspace)
        self.read_column(&given.length, self.length, start, count, workspace)
        self.read_column(&given.eps_r, self.eps_r, start, count, workspace)
        self.read_column(&given.mu_r, self.mu_r, start, count, workspace)
        self.read_column(&given.z, self.z, start, count, workspace)
        self.read_column(&given.psi, self.psi, start, count, workspace)
        self.read_column(&given.psi_x, self.psi_x, start, count, workspace)
        self.read_column(&given.psi_y, self.psi_y, start, count, workspace)
        self.read_column(&given.kc_a, self.kc_a, start, count, workspace)
        cdef bint tm = self.mode.family & FAMILY_TM
        cdef double* electric = self.electric + 6 * start
        cdef double* magnetic = self.magnetic + 6 * start
        memset(electric, 0, 6 * count * sizeof(double))
        memset(magnetic, 0, 6 * count * sizeof(double))
        # The real parts of E and the imaginary parts of H, as the field with an axial part or not.
        cdef double* own = electric if tm else magnetic + 1
        cdef double* other = magnetic + 1 if tm else electric
        cdef double height, last_height = NAN, across = NAN, axial = NAN, phase, psi_x, psi_y
        cdef FieldScales scales = field_scales(&given, 0, tm, self.mode.m)
        cdef Py_ssize_t i, j
        for i in range(count):
            if not self.is_one_cavity:
                scales = field_scales(&given, i, tm, self.mode.m)
            height = element(given.z, i) / element(given.length, i)
            if height != last_height:
                last_height = height
                phase = self.mode.m * M_PI * height
                if not fabs(height - 0.5) <= 0.5 + PLATE_SLACK:
                    phase = NAN
                across, axial = sin(phase), cos(phase)
                if not tm:
                    across, axial = axial, across
            psi_x, psi_y = element(given.psi_x, i), element(given.psi_y, i)
            own[6 * i] = scales.along * across * psi_x
            own[6 * i + 2] = scales.along * across * psi_y
            own[6 * i + 4] = scales.axial * axial * element(given.psi, i)
            other[6 * i] = scales.turned * axial * psi_y
            other[6 * i + 2] = -scales.turned * axial * psi_x
            if own[6 * i + 4] + other[6 * i] != own[6 * i + 4] + other[6 * i]:
                for j in range(6 * i, 6 * i + 6):
                    electric[j] = magnetic[j] = NAN
        return 0


def fields(Body body, mode, x, y, z):
    """The pattern is found once for each x and y, however many z they broadcast with."""
    cdef FieldJob job = FieldJob.__new__(FieldJob)
    job.mode = indices_of(body, mode, False)
    job.is_one_cavity = not body.shape
    body.lend_shape(job)
    cdef const Operand* across = job.take("x", x, "m")
    cdef const Operand* up = job.take("y", y, "m")
    job.z = job.take("z", z, "m")
    cdef Shape shape = job.shape
    if shape.ndim >= MAX_DIMENSIONS // 2:
        raise ValueError(f"the points have {shape.ndim} dimensions, past the limit of 31")
    shape.lengths[shape.ndim] = 3
    shape.ndim += 1
    electric, magnetic = new_array(&shape, cnp.NPY_CDOUBLE), new_array(&shape, cnp.NPY_CDOUBLE)
    job.electric, job.magnetic = doubles(electric), doubles(magnetic)
    psi, psi_x, psi_y, kc_a = pattern(
        body, job.mode.family, job.mode.n, job.mode.p,
        job.given("x", across) if across.ndim else across.number,
        job.given("y", up) if up.ndim else up.number,
    )
    job.psi = job.take("psi", psi)
    job.psi_x = job.take("psi_x", psi_x)
    job.psi_y = job.take("psi_y", psi_y)
    job.kc_a = job.take("kc_a", kc_a)
    job.a = job.take("a", body.a)
    job.b = job.take("b", body.b)
    job.length = job.take("length", body.length)
    job.eps_r = job.take("eps_r", body.eps_r)
    job.mu_r = job.take("mu_r", body.mu_r)
    job.execute(BLOCK, 1)
    return electric, magnetic
