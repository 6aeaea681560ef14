# A wall's numbers, laid out for the kernels. modes/surfaces.pxi has its formula.

cdef double SKIN_SCALE = parameters.SKIN_SCALE, LEVELLED = materials.LEVELLED_STEEPNESS


cdef inline object root_of(value):
    return sqrt(PyFloat_AS_DOUBLE(value)) if PyFloat_CheckExact(value) else np.sqrt(value)


@cython.final
cdef class Surface:
    """Each number is a float or a frozen array, which the caller has checked."""

    cdef readonly object conductivity  # NaN without a metal
    cdef readonly tuple shape
    cdef readonly object named_axes
    cdef object skin, roughness, resistance
    cdef object function  # from frequencies to ohms
    cdef bint is_niobium

    def __cinit__(self, metal, roughness=None, resistance=None, function=None, named_axes=None):
        given = materials.METALS[metal] if type(metal) is str else metal
        self.conductivity = NAN if metal is None else given
        self.skin = 0.0 if metal is None else SKIN_SCALE / root_of(self.conductivity)
        self.is_niobium = type(metal) is str and metal == "niobium"
        self.resistance, self.function, self.named_axes = resistance, function, named_axes
        if not (PyFloat_CheckExact(roughness) and roughness == 0):
            self.roughness = roughness
        self.shape = ()
        if not PyFloat_CheckExact(self.skin) or roughness is not None or resistance is not None:
            self.shape = arrays.broadcast_shape(
                metal=self.skin, roughness=roughness, surface_resistance=resistance
            )


cdef dict METALS = {name: Surface(name) for name in materials.METALS}


cdef class WallBase:
    """The part of a Wall that the compiled calls read."""

    cdef public Surface _surface


@cython.no_gc
cdef class Numbers:
    """A cavity's columns. Single values are set here once, and a job reads the arrays."""

    cdef CavityColumns columns
    cdef double[16] singles
    cdef int single_count, array_count
    cdef PyObject* arrays[16]   # whoever sets a column keeps its array
    cdef Py_ssize_t[16] places  # of their columns in the struct

    cdef inline int set_column(self, Column* column, value) except -1:
        if PyFloat_CheckExact(value):
            self.singles[self.single_count] = PyFloat_AS_DOUBLE(value)
            column[0] = Column(&self.singles[self.single_count], True)
            self.single_count += 1
            return 0
        self.arrays[self.array_count] = <PyObject*>value
        self.places[self.array_count] = <char*>column - <char*>&self.columns
        self.array_count += 1
        return 0

    cdef inline int set_surface(self, SurfaceColumns* columns, Surface surface) except -1:
        self.set_column(&columns.skin, surface.skin)
        if surface.roughness is not None:
            self.set_column(&columns.roughness, surface.roughness)
        if surface.resistance is not None:
            self.set_column(&columns.resistance, surface.resistance)
        return 0


cdef inline int warn_of_surface(Surface surface, double steepness) except -1:
    if surface.is_niobium:
        materials.warn_of_niobium()
    if steepness > LEVELLED:
        materials.warn_of_roughness()
    return 0


@cython.no_gc
cdef class CavityJob(Job):
    cdef CavityColumns columns
    cdef int swept_count
    cdef const Operand* swept[MAX_OPERANDS]
    cdef Py_ssize_t[MAX_OPERANDS] places

    cdef int take_column(self, Py_ssize_t place, str name, value) except -1:
        self.swept[self.swept_count] = self.take(name, value)
        self.places[self.swept_count] = place
        self.swept_count += 1
        return 0

    cdef int take_numbers(self, Numbers numbers, bint with_walls) except -1:
        """The caller keeps `numbers` and its arrays."""
        cdef Py_ssize_t first_of_walls = <char*>&self.columns.mu_r - <char*>&self.columns, i
        self.columns = numbers.columns
        for i in range(numbers.array_count):
            if with_walls or numbers.places[i] < first_of_walls:
                self.take_column(numbers.places[i], None, <object>numbers.arrays[i])
        return 0

    cdef int take_frequency(self, frequency) except -1:
        cdef Py_ssize_t place = <char*>&self.columns.frequency - <char*>&self.columns
        return self.take_column(place, "frequency", frequency)

    cdef int read_columns(
        self, CavityColumns* columns, Py_ssize_t start, Py_ssize_t count, Workspace* workspace
    ) except -1 nogil:
        cdef int i
        columns[0] = self.columns
        for i in range(self.swept_count):
            self.read_column(
                <Column*>(<char*>columns + self.places[i]), self.swept[i], start, count, workspace
            )
        return 0


@cython.final
@cython.no_gc
cdef class ImpedanceJob(CavityJob):
    cdef double* real
    cdef double* imaginary
    cdef double steepness

    cdef int fill(self, Py_ssize_t start, Py_ssize_t count, Workspace* workspace) except -1 nogil:
        cdef CavityColumns columns
        self.read_columns(&columns, start, count, workspace)
        self.steepness = max(self.steepness, VECTOR.impedances(
            &columns.side, columns.frequency, count, self.real + start, self.imaginary + start
        ))
        return 0


def impedance(Surface surface, frequency):
    """The resistance and the reactance in ohms, at frequencies that the caller has checked."""
    if surface.function is not None:
        ohms = surface.function(np.asarray(frequency, float))
        return arrays.unwrap(ohms.real), arrays.unwrap(ohms.imag)
    cdef Numbers numbers = Numbers.__new__(Numbers)
    cdef ImpedanceJob job = ImpedanceJob.__new__(ImpedanceJob)
    numbers.set_surface(&numbers.columns.side, surface)
    job.take_numbers(numbers, True)
    job.take_frequency(frequency)
    job.real, job.imaginary = job.add_output(), job.add_output()
    job.execute(BLOCK, 1)
    warn_of_surface(surface, job.steepness)
    return job.result()
