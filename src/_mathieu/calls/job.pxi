# A call in progress: its outputs, and the loop over its points, on one thread or several.

cdef enum:
    MAX_OUTPUTS = 16
    # To give up the lock for microseconds would cost milliseconds beside a busy thread.
    MOST_UNDER_LOCK = 16


@cython.no_gc
cdef class Job(Arguments):
    cdef Py_ssize_t block_size
    cdef double[MAX_OUTPUTS] single  # the outputs, if the result has no dimension
    cdef list outputs                # and otherwise these
    cdef int output_count

    cdef double* add_output(self) except NULL:
        """Call this once every argument is taken, and before any pass over the data."""
        self.output_count += 1
        if not self.shape.ndim:
            return &self.single[self.output_count - 1]
        if self.outputs is None:
            self.outputs = []
        array = new_array(&self.shape, cnp.NPY_DOUBLE)
        self.outputs.append(array)
        return doubles(array)

    cdef object result(self):
        """The one output, or a tuple of several. They are floats if they have no dimension."""
        cdef int i
        if self.output_count == 1:
            return self.single[0] if self.outputs is None else self.outputs[0]
        if self.outputs is None:
            return tuple([self.single[i] for i in range(self.output_count)])
        return tuple(self.outputs)

    cdef int fill(self, Py_ssize_t start, Py_ssize_t count, Workspace* workspace) except -1 nogil:
        """Compute one block of points. Each kind of job has its own."""
        return 0

    cdef int fill_range(
        self, Py_ssize_t start, Py_ssize_t stop, Workspace* workspace
    ) except -1 nogil:
        cdef Py_ssize_t count
        while start < stop:
            count = min(self.block_size, stop - start)
            self.fill(start, count, workspace)
            give_back(workspace)
            workspace.scratch.work += count
            check_for_interrupt(&workspace.scratch)
            start += count
        return 0

    cpdef run(self, Py_ssize_t start, Py_ssize_t stop, poll):
        """`start` is a multiple of the block size, so that no result depends on the threads."""
        cdef Workspace workspace
        open_workspace(&workspace, poll)
        try:
            if self.size <= MOST_UNDER_LOCK:
                self.fill_range(start, stop, &workspace)
            else:
                with nogil:
                    self.fill_range(start, stop, &workspace)
        finally:
            close_workspace(&workspace)

    cdef execute(self, Py_ssize_t block_size, int workers):
        self.block_size = block_size
        if workers == 1 or self.size <= block_size:
            self.run(0, self.size, None)
        else:
            threads.run_in_threads(self.run, self.size, block_size, workers)
