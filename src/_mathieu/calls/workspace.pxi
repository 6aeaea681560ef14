# What one thread needs while it runs a call: kernels, memory, and a way to be stopped.

cdef enum:
    # So few roots are solved faster one by one than in a vector that is mostly empty.
    MOST_IN_ONE_LANE = 2
    STACK_WORDS = 256  # a small call needs no more, and so allocates nothing

cdef const Kernels* SCALAR = kernels_of(_kernels.scalar)
cdef const Kernels* VECTOR = kernels_of(_kernels.vector)
cdef double ZERO = 0.0


cdef inline const Kernels* kernels_for(Py_ssize_t count) noexcept nogil:
    return SCALAR if count <= MOST_IN_ONE_LANE else VECTOR


cdef struct Workspace:
    Scratch scratch
    void* borrowed  # a list of allocations, each of which starts with the address of the next
    Py_ssize_t used
    double[STACK_WORDS] stack


cdef int poll_python(void* caller) except -1 with gil:
    """Let Ctrl-C raise, or the function by which another thread stops this one."""
    PyErr_CheckSignals()
    if <object>caller is not None:
        (<object>caller)()
    return 0


cdef inline void open_workspace(Workspace* workspace, object poll) noexcept:
    open_scratch(&workspace.scratch)
    workspace.scratch.poll = poll_python
    workspace.scratch.caller = <void*>poll
    workspace.borrowed = NULL
    workspace.used = 0


cdef int raise_failure(int status) except -1 with gil:
    if status == NO_MEMORY:
        raise MemoryError("no memory left for the Mathieu recurrences")
    raise RuntimeError("a Mathieu eigenvalue or zero did not converge; please report the call")


cdef inline void* borrow(Workspace* workspace, Py_ssize_t words) except NULL nogil:
    """Room for so many doubles or integers of 8 bytes, until give_back()."""
    cdef void** allocation
    if workspace.used + words <= STACK_WORDS:
        workspace.used += words
        return &workspace.stack[workspace.used - words]
    allocation = <void**>malloc(8 * (words + 2))
    if allocation == NULL:
        raise_failure(NO_MEMORY)
    allocation[0] = workspace.borrowed
    workspace.borrowed = allocation
    return <double*>allocation + 2


cdef inline void give_back(Workspace* workspace) noexcept nogil:
    cdef void* allocation
    while workspace.borrowed != NULL:
        allocation = workspace.borrowed
        workspace.borrowed = (<void**>allocation)[0]
        free(allocation)
    workspace.used = 0


cdef inline void close_workspace(Workspace* workspace) noexcept nogil:
    give_back(workspace)
    close_scratch(&workspace.scratch)
