# Numbers and arrays that broadcast together, read a block at a time with no copy of the whole.

cdef enum:
    MAX_OPERANDS = 16
    MAX_DIMENSIONS = 64  # NumPy's

cdef double MAX_POINTS = arrays.MAX_POINTS
cdef object FLOAT64 = np.float64


cdef struct Shape:
    int ndim
    cnp.npy_intp[MAX_DIMENSIONS] lengths


cdef struct Operand:
    const char* data  # NULL for a single value, which is in `number`
    double number
    int ndim, type
    const cnp.npy_intp* lengths
    const cnp.npy_intp* strides
    Py_ssize_t size
    bint is_dense  # doubles in C order


cdef struct Extent:
    double low, high  # of the values that are not NaN; inf and -inf if there is none


cdef inline double value_at(const char* address, int type) noexcept nogil:
    if type == cnp.NPY_DOUBLE:
        return (<const double*>address)[0]
    return (<const float*>address)[0] if type == cnp.NPY_FLOAT else (<const int64_t*>address)[0]


cdef void copy_points(
    const Operand* operand, int ndim, const cnp.npy_intp* lengths, Py_ssize_t start,
    Py_ssize_t count, double* out,
) noexcept nogil:
    """Points of the operand, broadcast to these lengths and counted in C order."""
    cdef cnp.npy_intp[MAX_DIMENSIONS] index, strides
    cdef int last = ndim - 1, axis, own
    cdef const char* address = operand.data
    cdef Py_ssize_t run, i
    for axis in range(last, -1, -1):
        own = axis - ndim + operand.ndim
        strides[axis] = operand.strides[own] if own >= 0 and operand.lengths[own] > 1 else 0
        index[axis] = start % lengths[axis]
        start //= lengths[axis]
        address += index[axis] * strides[axis]
    while True:
        run = min(count, lengths[last] - index[last])
        for i in range(run):
            out[i] = value_at(address + i * strides[last], operand.type)
        out += run
        count -= run
        if not count:
            return
        axis = last
        index[axis] += run - 1
        address += (run - 1) * strides[axis]
        while index[axis] == lengths[axis] - 1:
            address -= index[axis] * strides[axis]
            index[axis] = 0
            axis -= 1
        index[axis] += 1
        address += strides[axis]


cdef Extent extent_of(const Operand* operand, bint whole) noexcept nogil:
    """If the values should be `whole`, a fraction makes the extent reach -inf."""
    cdef Extent extent = Extent(INFINITY, -INFINITY)
    cdef double[BLOCK] copied
    cdef const double* values = &operand.number
    cdef Py_ssize_t start = 0, count, i
    while start < operand.size:
        count = min(<Py_ssize_t>BLOCK, operand.size - start)
        if operand.is_dense:
            values = <const double*>operand.data + start
        elif operand.data != NULL:
            copy_points(operand, operand.ndim, operand.lengths, start, count, copied)
            values = copied
        kernels_for(count).extent(values, count, &extent.low, &extent.high)
        for i in range(count if whole and operand.type != cnp.NPY_INT64 else 0):
            if floor(values[i]) < values[i]:
                extent.low = -INFINITY
        start += count
    return extent


cdef inline bint is_within(Extent extent, double low, double high) noexcept nogil:
    return low <= extent.low and extent.high <= high


cdef inline bint is_readable(object value) noexcept:
    """Whether it is an array that copy_points() can read as it is."""
    return (
        cnp.PyArray_CheckExact(value) and cnp.PyArray_ISBEHAVED_RO(value)
        and cnp.PyArray_TYPE(value) in (cnp.NPY_DOUBLE, cnp.NPY_FLOAT, cnp.NPY_INT64)
    )


cdef inline object new_array(const Shape* shape, int type):
    return cnp.PyArray_EMPTY(shape.ndim, <cnp.npy_intp*>&shape.lengths[0], type, False)


cdef inline object new_list(Py_ssize_t count, int type):
    cdef cnp.npy_intp length = count
    return cnp.PyArray_EMPTY(1, &length, type, False)


cdef inline double* doubles(object array) noexcept:
    return <double*>cnp.PyArray_DATA(array)


cdef inline int64_t* integers(object array) noexcept:
    return <int64_t*>cnp.PyArray_DATA(array)


@cython.no_gc
cdef class Arguments:
    cdef Operand[MAX_OPERANDS] operands
    cdef int operand_count
    cdef Shape shape
    cdef Py_ssize_t size
    cdef list kept     # the name and then the array of each operand that points into one
    cdef tuple sweep   # the shape of a cavity that has lent it, or None
    cdef object axes   # those that xarray or pandas has named, or None

    def __cinit__(self):
        self.size = 1

    cdef const Operand* take(self, str name, object value, str unit="") except NULL:
        """Add an argument, in this SI unit, and widen the shape to hold it. One with no name is an
        array of doubles that the caller keeps."""
        cdef Operand* operand = &self.operands[self.operand_count]
        cdef int overflow = 1
        self.operand_count += 1
        operand.size = 1
        if PyFloat_CheckExact(value) or type(value) is FLOAT64:
            operand.number = PyFloat_AS_DOUBLE(value)
            return operand
        if PyLong_CheckExact(value):
            operand.number = PyLong_AsLongAndOverflow(value, &overflow)
        if overflow:
            array = value if is_readable(value) else self.read(name, value, unit)
            self.point_at(operand, name, array)
        return operand

    cdef object read(self, str name, object value, str unit):
        self.axes = named_axes.check_pairing({name: value}, self.axes)
        array = arrays.real_array(name, value, unit)
        if is_readable(array):
            return array
        arrays.broadcast_shape(**{name: array})  # before a copy that may be too large
        return array.astype(float)

    cdef int point_at(self, Operand* operand, str name, cnp.ndarray array) except -1:
        operand.ndim = cnp.PyArray_NDIM(array)
        operand.type = cnp.PyArray_TYPE(array)
        operand.lengths = cnp.PyArray_DIMS(array)
        operand.strides = cnp.PyArray_STRIDES(array)
        operand.size = cnp.PyArray_SIZE(array)
        if operand.size == 1:
            operand.number = value_at(cnp.PyArray_BYTES(array), operand.type)
        else:
            operand.data = cnp.PyArray_BYTES(array)
            operand.is_dense = operand.type == cnp.NPY_DOUBLE and cnp.PyArray_ISCARRAY_RO(array)
        if name is not None:
            if self.kept is None:
                self.kept = [name, array]
            else:
                self.kept += name, array
        if not self.widen(operand.ndim, operand.lengths):
            sweep = {"the sweep": np.broadcast_to(0, self.sweep)} if self.sweep else {}
            arrays.broadcast_shape(**sweep, **self.by_name())
            raise ValueError(f"{name} does not broadcast with the cavity's shape")
        return 0

    cdef bint widen(self, int ndim, const cnp.npy_intp* lengths) noexcept:
        """Return whether the shapes broadcast, to no more than the limit."""
        cdef cnp.npy_intp* own = self.shape.lengths
        cdef int added = ndim - self.shape.ndim, axis
        cdef double size = 1.0
        if added > 0:
            for axis in range(ndim - 1, -1, -1):
                own[axis] = own[axis - added] if axis >= added else 1
            self.shape.ndim = ndim
        own += self.shape.ndim - ndim
        for axis in range(ndim):
            if own[axis] == 1:
                own[axis] = lengths[axis]
            elif lengths[axis] not in (1, own[axis]):
                return False
        for axis in range(self.shape.ndim):
            size *= self.shape.lengths[axis]
        self.size = <Py_ssize_t>min(size, MAX_POINTS)
        return size <= MAX_POINTS

    cdef dict by_name(self):
        return dict(zip(self.kept[::2], self.kept[1::2]))

    cdef object given(self, str name, const Operand* operand):
        """The argument as an array."""
        return self.by_name()[name] if operand.ndim else np.asarray(operand.number)

    cdef int read_column(
        self, Column* column, const Operand* operand, Py_ssize_t start, Py_ssize_t count,
        Workspace* workspace,
    ) except -1 nogil:
        cdef double* copied
        if operand.data == NULL:
            column[0] = Column(&operand.number, True)
        elif operand.is_dense and operand.size == self.size:
            column[0] = Column(<const double*>operand.data + start, False)
        else:
            copied = <double*>borrow(workspace, count)
            copy_points(operand, self.shape.ndim, self.shape.lengths, start, count, copied)
            column[0] = Column(copied, False)
        return 0
