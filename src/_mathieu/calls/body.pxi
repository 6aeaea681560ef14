# The sizes and materials of a cavity or a guide, checked and frozen.

cdef extern from *:
    """
    #define view_of(array, type, class) PyArray_View((PyArrayObject *)array, type, class)
    """
    object view_of(object array, void* type, void* kind)
    tuple tuple_of "PyArray_IntTupleFromIntp" (int count, const cnp.npy_intp* values)

cdef double SPEED_OF_LIGHT = materials.SPEED_OF_LIGHT
cdef double EPSILON_0 = materials.EPSILON_0
cdef Extent SIZES = limits_of("length"), CONDUCTIVITIES = limits_of("wall")
cdef Extent PERMITTIVITIES = limits_of("eps_r"), PERMEABILITIES = limits_of("mu_r")
cdef Extent LOSS_TANGENTS = limits_of("loss_tangent")


cdef Extent limits_of(name):
    limits = parameters.LIMITS[name]
    return Extent(limits.low, limits.high)


cdef object frozen(Arguments given, str name, value, str unit, Extent limits, Extent* extent):
    """A float, or an array that no one can change. In an array, NaN marks a missing element."""
    cdef const Operand* operand = given.take(name, value, unit)
    cdef Py_ssize_t start = 0, count
    extent[0] = Extent(operand.number, operand.number)
    if not operand.ndim:
        if not is_within(extent[0], limits.low, limits.high):
            parameters.check_value(name, np.asarray(operand.number))
        return value if PyFloat_CheckExact(value) else operand.number
    # Even a read-only array is copied, since it can be written through an earlier view.
    array = cnp.PyArray_EMPTY(operand.ndim, <cnp.npy_intp*>operand.lengths, cnp.NPY_DOUBLE, False)
    cdef double* copied = doubles(array)
    extent[0] = Extent(INFINITY, -INFINITY)
    while start < operand.size:
        count = min(<Py_ssize_t>BLOCK, operand.size - start)
        if operand.data == NULL:
            copied[0] = operand.number
        elif operand.is_dense:
            memcpy(copied + start, <const double*>operand.data + start, count * sizeof(double))
        else:
            copy_points(operand, operand.ndim, operand.lengths, start, count, copied + start)
        VECTOR.extent(copied + start, count, &extent.low, &extent.high)
        start += count
    if not is_within(extent[0], limits.low, limits.high):
        parameters.check_value(name, array)
    cnp.PyArray_CLEARFLAGS(array, cnp.NPY_ARRAY_WRITEABLE)
    return view_of(array, NULL, NULL)  # which cannot be made writeable again


cdef Extent extent_of_ratio(a, b) except *:
    """Of b / a, with no array as large as the two broadcast."""
    cdef Arguments both = Arguments.__new__(Arguments)
    cdef const Operand* over = both.take("b", b)
    cdef const Operand* under = both.take("a", a)
    cdef Extent extent = Extent(INFINITY, -INFINITY)
    cdef double[BLOCK] ratio
    cdef Column top, bottom
    cdef Workspace workspace
    cdef Py_ssize_t start = 0, count, i
    open_workspace(&workspace, None)
    try:
        while start < both.size:
            count = min(<Py_ssize_t>BLOCK, both.size - start)
            both.read_column(&top, over, start, count, &workspace)
            both.read_column(&bottom, under, start, count, &workspace)
            for i in range(count):
                ratio[i] = element(top, i) / element(bottom, i)
            VECTOR.extent(ratio, count, &extent.low, &extent.high)
            give_back(&workspace)
            start += count
    finally:
        close_workspace(&workspace)
    return extent


cdef inline Surface surface_of(wall):
    if type(wall) is str:
        return <Surface>METALS[wall]
    if isinstance(wall, WallBase):
        return (<WallBase>wall)._surface
    return Surface.__new__(Surface, wall)


@cython.final
@cython.no_gc
cdef class Body(Numbers):
    """Each number is a float or a frozen array. A guide has a length of 1, which is not used."""

    cdef readonly object a, b, length, eps_r, mu_r, loss_tangent
    cdef readonly object wall, end_plates  # each a metal's name, a conductivity or a Wall
    cdef readonly Surface side, ends
    cdef bint has_function      # a wall has an impedance function of its own
    cdef readonly object speed  # of light in the filling
    cdef readonly tuple shape
    cdef readonly double thinnest, roundest  # bounds on the aspect, which for one cavity are exact
    cdef public object named_axes
    cdef Arguments given        # while the arguments are checked, unless all are plain floats

    cdef inline Arguments arguments(self):
        if self.given is None:
            self.given = Arguments.__new__(Arguments)
        return self.given

    cdef inline object checked(self, str name, value, str unit, Extent limits, Extent* extent):
        if PyFloat_CheckExact(value):
            extent[0] = Extent(PyFloat_AS_DOUBLE(value), PyFloat_AS_DOUBLE(value))
            if is_within(extent[0], limits.low, limits.high):
                return value
        return frozen(self.arguments(), name, value, unit, limits, extent)

    cdef inline object checked_wall(self, str name, wall):
        cdef Extent unused
        cdef Surface surface
        if isinstance(wall, str):
            is_known = type(wall) is str and wall in METALS
            return wall if is_known else materials.metal_name(wall, name)
        if not isinstance(wall, WallBase):
            return self.checked(name, wall, "S/m", CONDUCTIVITIES, &unused)
        surface = (<WallBase>wall)._surface
        if surface.shape:
            self.arguments().take(name, np.broadcast_to(0.0, surface.shape))
        if surface.named_axes:
            axes = {f"{name}'s {part}": each for part, each in surface.named_axes.items()}
            self.given.axes = named_axes.check_pairing({}, dict(self.given.axes or {}) | axes)
        return wall

    cdef int fill(self, a, b, length, wall, eps_r, mu_r, loss_tangent, end_plates) except -1:
        cdef CavityColumns* columns = &self.columns
        cdef Extent of_a, of_b, unused, ratio
        self.a = self.checked("a", a, "m", SIZES, &of_a)
        self.b = self.checked("b", b, "m", SIZES, &of_b)
        self.length = self.checked("length", length, "m", SIZES, &unused)
        self.wall = self.checked_wall("wall", wall)
        self.side = self.ends = surface_of(self.wall)
        if end_plates is not None:
            self.end_plates = self.checked_wall("end_plates", end_plates)
            self.ends = surface_of(self.end_plates)
        self.eps_r = self.checked("eps_r", eps_r, "", PERMITTIVITIES, &unused)
        self.mu_r = self.checked("mu_r", mu_r, "", PERMEABILITIES, &unused)
        self.loss_tangent = self.checked("loss_tangent", loss_tangent, "", LOSS_TANGENTS, &unused)
        self.shape = ()
        if self.given is not None:
            self.shape = tuple_of(self.given.shape.ndim, self.given.shape.lengths)
            self.named_axes, self.given = self.given.axes, None
        if PyFloat_CheckExact(self.eps_r) and PyFloat_CheckExact(self.mu_r):
            self.speed = SPEED_OF_LIGHT / sqrt(<double>self.eps_r * <double>self.mu_r)
        else:
            self.speed = arrays.read_only(SPEED_OF_LIGHT / np.sqrt(self.eps_r * self.mu_r))

        self.set_column(&columns.a, self.a)
        self.set_column(&columns.b, self.b)
        self.set_column(&columns.length, self.length)
        self.set_column(&columns.speed, self.speed)
        self.set_column(&columns.mu_r, self.mu_r)
        self.set_column(&columns.loss_tangent, self.loss_tangent)
        self.set_surface(&columns.side, self.side)
        columns.is_one_surface = self.ends is self.side
        if not columns.is_one_surface:
            self.set_surface(&columns.ends, self.ends)
        self.has_function = self.side.function is not None or self.ends.function is not None

        if of_a.low > of_a.high or of_b.low > of_b.high:
            ratio = Extent(INFINITY, -INFINITY)
        elif of_a.low == of_a.high or of_b.low == of_b.high:
            ratio = Extent(of_b.low / of_a.high, of_b.high / of_a.low)
        else:
            ratio = extent_of_ratio(self.a, self.b)
        self.thinnest = self.roundest = NAN
        if ratio.low <= ratio.high:
            self.thinnest = min(ratio.low, 1.0 / ratio.high)
            self.roundest = min(ratio.high, 1.0 / ratio.low, 1.0)
        if not self.shape:
            self.thinnest = self.roundest = min(of_a.low, of_b.low) / max(of_a.low, of_b.low)
        if self.thinnest < LEAST_ASPECT:
            parameters.refuse_thinness(self.thinnest)
        return 0

    def replaced(self, dict changes, tuple names):
        """A copy with some of the constructor's arguments changed, or None unless they are among
        `names` and no axis has a name."""
        cdef Body changed = Body.__new__(Body)
        if self.named_axes:
            return None
        for name in changes:
            if name not in names:
                return None
        changed.fill(
            changes.get("a", self.a), changes.get("b", self.b), changes.get("length", self.length),
            changes.get("wall", self.wall), changes.get("eps_r", self.eps_r),
            changes.get("mu_r", self.mu_r), changes.get("loss_tangent", self.loss_tangent),
            changes.get("end_plates", self.end_plates),
        )
        return changed

    @property
    def conductivity(self):
        return self.side.conductivity

    @property
    def is_round(self):
        """Whether a = b throughout, so that a label needs no parity."""
        return not self.thinnest < 1.0

    @property
    def major(self):
        if PyFloat_CheckExact(self.a) and PyFloat_CheckExact(self.b):
            return max(self.a, self.b)
        return np.maximum(self.a, self.b)

    @property
    def aspect(self):
        if PyFloat_CheckExact(self.a) and PyFloat_CheckExact(self.b):
            return min(self.a, self.b) / self.major
        return np.minimum(self.a, self.b) / self.major

    @property
    def u0(self):
        with np.errstate(divide="ignore"):
            return arrays.unwrap(np.arctanh(self.aspect))

    @property
    def permittivity(self):
        return EPSILON_0 * self.eps_r

    @property
    def permeability(self):
        return MU_0 * self.mu_r

    cdef int lend_shape(self, Arguments job) except -1:
        """Make a job's result as wide as this sweep, whichever of its numbers the job takes."""
        cdef cnp.npy_intp[MAX_DIMENSIONS] lengths
        cdef int axis
        job.axes = self.named_axes
        if self.shape:
            for axis in range(len(self.shape)):
                lengths[axis] = self.shape[axis]
            job.widen(len(self.shape), lengths)
            job.sweep = self.shape
        return 0


def make_body(a, b, length, wall="perfect", eps_r=1.0, mu_r=1.0, loss_tangent=0.0, end_plates=None):
    cdef Body body = Body.__new__(Body)
    body.fill(a, b, length, wall, eps_r, mu_r, loss_tangent, end_plates)
    return body
