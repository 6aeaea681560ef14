# What crosses between the kernels, which are compiled once for each instruction set, and their
# callers, which are compiled once. Nothing here depends on the number of lanes.

from cpython.pycapsule cimport PyCapsule_GetPointer, PyCapsule_New
from libc.math cimport INFINITY, M_PI, NAN, isnan, sqrt
from libc.stdint cimport int64_t, uint16_t, uint64_t, uintptr_t
from libc.stdlib cimport free, malloc
from libc.string cimport memcpy, memset

cdef extern from *:
    """
    #define MIN_ASPECT 1e-4
    #define MAX_Q 1e10
    /* The exponent's a. It holds every characteristic value of the domain. */
    #define MAX_A 1e11
    /* A solution's a and q, for which a path has up to 1e5 steps, and its v. */
    #define MAX_MARCHED 1e9
    #define MAX_V 1e12
    /* Below this, 1 / q and the radial series' x^2 leave the range of a double. */
    #define MIN_RADIAL_Q 1e-300
    /* Past these, sinh(u)^2 leaves the range of a double, and the phase keeps no digit. */
    #define MAX_U 350.0
    #define MAX_PHASE 1e15
    /* The limits allow this much rounding, as in the ratio of two lengths. */
    #define DOMAIN_SLACK 1e-12
    /* A wall is a small disturbance while its impedance is under this share of the filling's. */
    #define SMALL_IMPEDANCE 0.02
    #define MU_0 1.25663706127e-6 /* CODATA 2022 */
    """
    const double MIN_ASPECT, MAX_Q, MAX_A, MIN_RADIAL_Q, MAX_U, MAX_PHASE, DOMAIN_SLACK
    const double MAX_MARCHED, MAX_V, SMALL_IMPEDANCE, MU_0

cpdef enum:
    MAX_ORDER = 2000
    MAX_RANK = 1000

cpdef enum:
    # A family is two flags.
    FAMILY_ODD = 1
    FAMILY_TM = 2

cdef enum:
    SOLVED, OUTSIDE_DOMAIN, NOT_CONVERGED, NO_MEMORY

cpdef enum:
    # What can be asked about a root. A wall integral's slope is its derivative in the aspect.
    KC_A, Q, ITERATIONS, CHARACTERISTIC, SLOPE
    NEWTON_GAIN          # from the tangent of the Pruefer angle to Newton's relative step
    LAST_CHARACTERISTIC  # as the search left it, which costs nothing and is good for a guess
    WALL_VALUE, WALL_TANGENTIAL, WALL_NORMAL
    WALL_VALUE_SLOPE, WALL_TANGENTIAL_SLOPE, WALL_NORMAL_SLOPE
    OVERLAP, CENTRE  # with a uniform field, and on the axis; eigenfunction.pxi defines them
    QUANTITY_COUNT

cpdef enum:
    # How a shape is given.
    FROM_ASPECT, FROM_U0, FROM_AXES

cpdef enum:
    # What can be asked about a cavity's mode. resonator.pxi defines SIDE and ENDS.
    FREQUENCY, CUTOFF, SIDE, ENDS, QUALITY, SIDE_QUALITY, END_QUALITY
    SKIN_DEPTH  # of the smooth metal that would have the loss of both walls
    WALL_SHIFT  # the relative shift in frequency from their reactance
    FREQUENCY_BY_A, FREQUENCY_BY_B, FREQUENCY_BY_LENGTH
    QUALITY_BY_A, QUALITY_BY_B, QUALITY_BY_LENGTH
    FIGURE_COUNT

cdef enum:
    # What a figure needs beyond the root.
    NEEDS_SLOPE = 1
    NEEDS_WALLS = 2

cpdef enum:
    # The Mathieu functions.
    EIGENVALUE, ANGULAR, FIRST_KIND, SECOND_KIND, MODIFIED
    REAL_EIGENVALUE            # of any order, whose sign is ignored
    RADIAL_ZERO, ANGULAR_ZERO  # their argument is the rank
    SOLUTION                   # at any a, which stands in the order's place
    FLOQUET                    # me, of any order

cdef enum:
    # Only orders of one class can share a vector.
    EVEN_ORDER, ODD_ORDER, FRACTIONAL_ORDER, ORDER_CLASSES

cpdef enum:
    BLOCK = 1024  # points at a time; with their results, they stay in the first-level cache

cdef enum:
    # A cell is a 64th of an octave, and its terms fill a cache line.
    CELL_TERMS = 8
    CELL_BYTE_BITS = 6
    CELL_SHIFT = 52 - 6  # a double has 52 bits of fraction
    PAGE_BITS = 4
    PAGE_CELLS = 1 << PAGE_BITS
    PAGE_SHIFT = CELL_SHIFT + PAGE_BITS
    # Pages run from 2^-14, below the thinnest ellipse, to 2^2, past which q(u0) falls too steeply.
    FIRST_PAGE = (1023 - 14) << (52 - PAGE_SHIFT)  # a double's exponent has the bias 1023
    PAGE_COUNT = 16 << (52 - PAGE_SHIFT)
    CHART_LINKS = PAGE_COUNT + 1

cpdef enum:
    # The modes of the atlas that is kept, and its limits. So many pages and all links take 58 MB.
    KEPT_ORDERS = 21
    KEPT_RANKS = 8
    KEPT_DEPTH = 8
    KEPT_PAGES = 42000


cdef inline int needs_of(int figure) noexcept nogil:
    if figure in (FREQUENCY, CUTOFF):
        return 0
    if figure in (FREQUENCY_BY_A, FREQUENCY_BY_B, FREQUENCY_BY_LENGTH):
        return NEEDS_SLOPE
    if figure in (QUALITY_BY_A, QUALITY_BY_B, QUALITY_BY_LENGTH):
        return NEEDS_SLOPE | NEEDS_WALLS
    return NEEDS_WALLS


cdef inline bint is_needed(int quantity, int needs, int family) noexcept nogil:
    """Whether figures with these needs are made from this quantity."""
    cdef bint tm = (family & FAMILY_TM) != 0
    cdef bint walls = needs & NEEDS_WALLS, slope = needs & NEEDS_SLOPE
    if quantity in (WALL_VALUE, WALL_TANGENTIAL, WALL_NORMAL):
        return walls and tm == (quantity == WALL_NORMAL)
    if quantity in (WALL_VALUE_SLOPE, WALL_TANGENTIAL_SLOPE, WALL_NORMAL_SLOPE):
        return walls and slope and tm == (quantity == WALL_NORMAL_SLOPE)
    return quantity == KC_A or (quantity == SLOPE and slope)


cdef inline Py_ssize_t size_class(double size, int bits_per_octave) noexcept nogil:
    """About 2^bits_per_octave times log2(size), for a size of at least 1."""
    cdef uint64_t pattern
    memcpy(&pattern, &size, sizeof(double))
    return (pattern >> (52 - bits_per_octave)) - (<uint64_t>1023 << bits_per_octave)


cdef inline int order_class(double n) noexcept nogil:
    return <int>n & 1 if <int>n == n else FRACTIONAL_ORDER


cdef inline double recurrence_length(double n, double q) noexcept nogil:
    """About twice the rows that the angular problem takes; empirical."""
    return abs(n) + 20.0 + 2.0 * sqrt(sqrt(abs(q)) * (abs(n) + 20.0))


cdef struct Buffer:
    void* allocation
    Py_ssize_t capacity  # in bytes


cdef struct Scratch:
    # One thread's memory. Each kernel owns one buffer, so none overwrites another's results.
    Buffer angular, bessel, walls, path, sweep
    bint exhausted  # an allocation failed, and the results since then mean nothing
    double work     # recurrence terms since the last poll
    int (*poll)(void* caller) except -1 nogil  # raises if the work should stop; may be NULL
    void* caller
    int step_limit  # of Newton's method


cdef inline void open_scratch(Scratch* scratch) noexcept nogil:
    memset(scratch, 0, sizeof(Scratch))
    scratch.step_limit = 150  # bisection alone would end within 120


cdef inline void close_scratch(Scratch* scratch) noexcept nogil:
    free(scratch.angular.allocation)
    free(scratch.bessel.allocation)
    free(scratch.walls.allocation)
    free(scratch.path.allocation)
    free(scratch.sweep.allocation)


cdef inline int check_for_interrupt(Scratch* scratch) except -1 nogil:
    """Poll after each 2e6 terms, which take some tens of milliseconds."""
    if scratch.work > 2e6 and scratch.poll != NULL:
        scratch.work = 0.0
        scratch.poll(scratch.caller)
    return 0


cdef struct Column:
    const double* data
    bint constant  # one value stands for all


cdef inline double element(Column column, Py_ssize_t index) noexcept nogil:
    return column.data[0 if column.constant else index]


cdef struct Page:
    double[PAGE_CELLS][CELL_TERMS] cells  # in powers of the distance from the cell's middle
    uintptr_t[PAGE_CELLS] finer
    uintptr_t older  # the page of the same atlas that was published before it
    void* allocation


cdef struct Atlas:
    uintptr_t* charts  # by quantity, family, n, p and page
    int families       # 1 or 4
    int first_n, orders, first_p, ranks
    int depth          # how many times a page may be halved
    Py_ssize_t pages, most_pages
    uintptr_t newest


cdef inline bint holds_mode(const Atlas* atlas, double n, double p) noexcept nogil:
    return 0 <= n - atlas.first_n < atlas.orders and 0 <= p - atlas.first_p < atlas.ranks


cdef struct RootBlock:
    # Up to BLOCK roots of one family.
    int family, coordinate
    Py_ssize_t count
    Column n, p, shape, other_axis
    Column guess                     # of kc a, or zero
    Column characteristic_guess      # to go with it, or NaN; may be NULL
    double* outputs[QUANTITY_COUNT]  # NULL unless wanted
    Atlas* atlas                     # or NULL, for the solver alone
    bint is_direct                   # the atlas gives only the start of Newton's method
    Py_ssize_t fault                 # the point to blame, unless the status is SOLVED


cdef struct SurfaceColumns:
    Column skin       # a metal's skin depth times sqrt(frequency)
    Column roughness  # its rms height, or NULL
    # In ohms, beside the metal's. If the first is NULL so are the others, and they may be anyway.
    Column resistance, reactance
    Column resistance_rate  # in ln(frequency)


cdef struct Extremes:
    # The greatest values that the walls' model meets.
    double steepness  # 1.4 (roughness / skin depth)^2
    double impedance  # the square of one that is not small, in ohms; otherwise 0


cdef struct CavityColumns:
    Column a, b, length, m
    Column speed      # of light in the filling
    Column frequency  # a guide's, which takes the place of m and length; otherwise NULL
    # The rest are for the figures of the walls alone.
    Column mu_r, loss_tangent
    SurfaceColumns side, ends
    bint is_one_surface  # the plates are like the side wall


cdef struct FigureBlock:
    int family, needs
    Py_ssize_t count
    CavityColumns cavity
    Column[QUANTITY_COUNT] section  # those that is_needed() names; NULL for the rest
    double* outputs[FIGURE_COUNT]   # NULL unless wanted
    Extremes extremes               # widened by the kernel


cdef struct Groups:
    # Points that share their parameters. Group g has the places starts[g] to starts[g + 1], and
    # the groups ascend in their order_class().
    Py_ssize_t count
    const Py_ssize_t* starts
    const Py_ssize_t* point_at  # the point at each place, or NULL if that is the place itself


cdef struct FunctionBlock:
    int kind
    bint odd, d_argument, dq
    Groups groups
    Column n, q, argument
    double* output
    double* imaginary  # NULL unless the kind is FLOQUET


cdef struct PatternBlock:
    int family
    Groups groups
    Column n, p, aspect, x, y
    double* psi
    double* psi_x
    double* psi_y
    double* kc_a  # may be NULL
    Py_ssize_t fault


cdef struct Series:
    # Fourier coefficients, which lie in the scratch memory.
    Py_ssize_t first_harmonic, count
    const double* terms


cdef struct Kernels:
    # One instruction set's entry points. Each returns a status, and raises only through the poll.
    int lanes
    Atlas* atlas  # the one that is kept
    double (*look_up)(int quantity, int family, double n, double p, double variable) noexcept nogil
    int (*solve)(RootBlock*, Scratch*) except -1 nogil
    int (*count_roots)(
        int family, Py_ssize_t first_n, Py_ssize_t orders, double aspect, double x, int64_t* counts,
        Scratch*,
    ) except -1 nogil
    void (*resonate)(FigureBlock*) noexcept nogil
    double (*impedances)(
        const SurfaceColumns*, Column frequency, Py_ssize_t count, double* real, double* imaginary
    ) noexcept nogil
    int (*functions)(const FunctionBlock*, Scratch*) except -1 nogil
    int (*exponents)(Column a, Column q, Py_ssize_t count, double* pairs, Scratch*) except -1 nogil
    int (*patterns)(PatternBlock*, Scratch*) except -1 nogil
    int (*coefficients)(bint odd, bint dq, double n, double q, Series*, Scratch*) noexcept nogil
    void (*extent)(const double*, Py_ssize_t, double* low, double* high) noexcept nogil


cdef inline const Kernels* kernels_for_block(
    RootBlock* block, bint is_few, const Kernels* scalar, const Kernels* vector
) noexcept nogil:
    """A few roots are solved fastest one by one. But only the vector kernels build an atlas, so
    that a page always has the same bits."""
    cdef Py_ssize_t i
    if not is_few:
        return vector
    for i in range(block.count if block.atlas != NULL else 0):
        if holds_mode(block.atlas, element(block.n, i), element(block.p, i)):
            return vector
    block.atlas = NULL
    return scalar


cdef inline const Kernels* kernels_of(module) except NULL:
    return <const Kernels*>PyCapsule_GetPointer(module.ENTRY_POINTS, b"ellipcav.Kernels")
