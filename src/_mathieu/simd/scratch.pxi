# Room for vectors in a thread's scratch memory.

cdef enum:
    CACHE_LINE = 64
    BEFORE_FIRST = -1  # tables keep a spare entry here, so that a recurrence needs no first case


cdef inline vec* reserve(Scratch* scratch, Buffer* buffer, Py_ssize_t count) noexcept nogil:
    """Room for `count` vectors that starts on a cache line, or NULL. Old contents are lost."""
    cdef Py_ssize_t size = count * sizeof(vec)
    scratch.work += count
    if size > buffer.capacity or CHECKED:
        free(buffer.allocation)
        buffer.capacity = size if CHECKED else size + size // 4
        buffer.allocation = malloc(buffer.capacity + CACHE_LINE)
        if buffer.allocation == NULL:
            buffer.capacity = 0
            scratch.exhausted = True
            return NULL
        if CHECKED:
            # With no slack and a filling of NaN, a stray read shows in a test or a sanitizer.
            memset(buffer.allocation, 0xff, size + CACHE_LINE)
    return <vec*>((<uintptr_t>buffer.allocation + CACHE_LINE - 1) & ~<uintptr_t>(CACHE_LINE - 1))


cdef inline int failure(const Scratch* scratch) noexcept nogil:
    """The status for a kernel that has returned False."""
    return NO_MEMORY if scratch.exhausted else NOT_CONVERGED
