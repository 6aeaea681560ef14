# The sizes and materials of a cavity or a guide, checked and frozen.

cdef double SPEED_OF_LIGHT = materials.SPEED_OF_LIGHT, SKIN_SCALE = parameters.SKIN_SCALE
cdef double EPSILON_0 = materials.EPSILON_0, MU_0 = materials.MU_0
cdef type Wall = wall_input.Wall
cdef dict METALS = dict(materials.METALS)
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
    return array.view()  # which cannot be made writeable again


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


cdef inline object root_of(value):
    return sqrt(PyFloat_AS_DOUBLE(value)) if PyFloat_CheckExact(value) else np.sqrt(value)


@cython.final
@cython.no_gc
cdef class Body:
    """Each number is a float or a frozen array. A guide has a length of 1, which is not used."""

    cdef readonly object a, b, length, conductivity, eps_r, mu_r, loss_tangent
    cdef readonly object wall, end_plates  # each a metal's name, a conductivity or a Wall
    cdef readonly tuple walls   # both as a Wall, or None if one conductivity serves
    cdef readonly object speed  # of light in the filling
    cdef readonly object skin   # the skin depth times sqrt(frequency), over mu_r; NaN with walls
    cdef readonly tuple shape
    cdef readonly double thinnest, roundest  # bounds on the aspect
    cdef public object named_axes

    def __cinit__(self, a, b, length, wall, eps_r, mu_r, loss_tangent, end_plates=None):
        cdef Arguments given = Arguments.__new__(Arguments)
        cdef Extent of_a, of_b, unused, ratio
        cdef int axis
        self.a = frozen(given, "a", a, "m", SIZES, &of_a)
        self.b = frozen(given, "b", b, "m", SIZES, &of_b)
        self.length = frozen(given, "length", length, "m", SIZES, &unused)
        if end_plates is not None or isinstance(wall, Wall):
            self.take_walls(given, wall, end_plates)
        elif isinstance(wall, str):
            self.wall = wall if type(wall) is str and wall in METALS else materials.metal_name(wall)
            self.conductivity = METALS[self.wall]
        else:
            self.wall = frozen(given, "wall", wall, "S/m", CONDUCTIVITIES, &unused)
            self.conductivity = self.wall
        self.eps_r = frozen(given, "eps_r", eps_r, "", PERMITTIVITIES, &unused)
        self.mu_r = frozen(given, "mu_r", mu_r, "", PERMEABILITIES, &unused)
        self.loss_tangent = frozen(given, "loss_tangent", loss_tangent, "", LOSS_TANGENTS, &unused)
        self.shape = tuple([given.shape.lengths[axis] for axis in range(given.shape.ndim)])
        self.named_axes = given.axes
        self.speed = SPEED_OF_LIGHT / root_of(self.eps_r * self.mu_r)
        if self.walls is None:
            self.skin = SKIN_SCALE / (self.mu_r * root_of(self.conductivity))
        else:
            self.named_axes = wall_input.with_axes_of(self.walls, given.axes)
        if not PyFloat_CheckExact(self.speed):
            self.speed = arrays.read_only(self.speed)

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
        if self.thinnest < LEAST_ASPECT:
            parameters.refuse_thinness(self.thinnest)

    cdef int take_walls(self, Arguments given, wall, end_plates) except -1:
        side = ends = wall_input.as_wall("wall", wall)
        given.take("wall", np.broadcast_to(0.0, side.shape))
        self.wall = wall_input.as_given(side, wall)
        self.conductivity = side.conductivity
        if end_plates is not None:
            ends = wall_input.as_wall("end_plates", end_plates)
            given.take("end_plates", np.broadcast_to(0.0, ends.shape))
            self.end_plates = wall_input.as_given(ends, end_plates)
        self.walls = side, ends
        self.skin = NAN
        return 0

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
            job.kept = {"the sweep": Shaped(self.shape)}
        return 0


@cython.final
cdef class Shaped:
    """Stands for an array in a message about shapes."""

    cdef readonly tuple shape

    def __cinit__(self, tuple shape):
        self.shape = shape
