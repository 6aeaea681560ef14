"""Roots and figures for other Cython modules. cython_api.pxd states the contract."""

include "interface.pxi"

from ellipcav._input import domain, labels, materials, parameters
from ellipcav._kernels import scalar, vector

__all__ = []

cdef const Kernels* SCALAR = kernels_of(scalar)
cdef const Kernels* VECTOR = kernels_of(vector)
cdef double zero = 0.0, one = 1.0
cdef double SPEED_OF_LIGHT = materials.SPEED_OF_LIGHT, SKIN_SCALE = parameters.SKIN_SCALE
cdef double MAX_HALF_WAVES = labels.MAX_HALF_WAVES
cdef double least_size = parameters.MIN_LENGTH, greatest_size = parameters.MAX_LENGTH
cdef double least_conductivity = parameters.LIMITS["wall"].low
cdef double least_aspect = domain.LEAST_ASPECT, least_u0 = domain.LEAST_U0


cdef inline int flags_of(Family family) noexcept nogil:
    return (FAMILY_ODD if family in (ODD_TE, ODD_TM) else 0) | (
        FAMILY_TM if family in (EVEN_TM, ODD_TM) else 0
    )


cdef Status solve(
    Family family, double n, double p, int coordinate, double shape, double** outputs
) noexcept nogil:
    """Write each wanted quantity, or NaN."""
    cdef RootBlock block
    cdef Scratch scratch
    cdef int quantity, status = OUTSIDE_DOMAIN
    cdef int flags = flags_of(family)
    cdef double total = 0.0
    if (
        family in (EVEN_TE, ODD_TE, EVEN_TM, ODD_TM)
        and (flags & FAMILY_ODD) <= n <= MAX_ORDER and 1 <= p <= MAX_RANK
        and (
            shape >= least_u0 if coordinate == FROM_U0
            else least_aspect <= shape <= 1.0
        )
    ):
        for quantity in range(QUANTITY_COUNT):
            if outputs[quantity] != NULL:
                outputs[quantity][0] = VECTOR.look_up(quantity, flags, n, p, shape)
                total += outputs[quantity][0]
        if not isnan(total):
            return OK
        memset(&block, 0, sizeof(block))
        block.family = flags
        block.atlas = VECTOR.atlas
        block.coordinate = coordinate
        block.count = 1
        block.n = Column(&n, True)
        block.p = Column(&p, True)
        block.shape = Column(&shape, True)
        block.guess = Column(&zero, True)
        memcpy(block.outputs, outputs, sizeof(block.outputs))
        open_scratch(&scratch)
        status = kernels_for_block(&block, True, SCALAR, VECTOR).solve(&block, &scratch)
        close_scratch(&scratch)
    if status == SOLVED:
        return OK
    for quantity in range(QUANTITY_COUNT):
        if outputs[quantity] != NULL:
            outputs[quantity][0] = NAN
    if status == OUTSIDE_DOMAIN:
        return DOMAIN_ERROR
    return MEMORY_ERROR if status == NO_MEMORY else CONVERGENCE_ERROR


cdef Status root(Family family, int n, int p, double u0, double* q) noexcept nogil:
    cdef double* outputs[QUANTITY_COUNT]
    memset(outputs, 0, sizeof(outputs))
    outputs[Q] = q
    return solve(family, n, p, FROM_U0, u0, outputs)


cdef Status cutoff(Family family, int n, int p, double aspect, double* kc_a) noexcept nogil:
    return cutoff_and_slope(family, n, p, aspect, kc_a, NULL)


cdef Status cutoff_and_slope(
    Family family, int n, int p, double aspect, double* kc_a, double* slope
) noexcept nogil:
    cdef double* outputs[QUANTITY_COUNT]
    memset(outputs, 0, sizeof(outputs))
    outputs[KC_A] = kc_a
    outputs[SLOPE] = slope
    return solve(family, n, p, FROM_ASPECT, aspect, outputs)


cdef inline bint is_size(double value) noexcept nogil:
    return least_size <= value <= greatest_size


cdef Status figure(
    int wanted, Family family, int n, int p, double m, double a, double b, double length,
    double conductivity, double* result,
) noexcept nogil:
    cdef double[QUANTITY_COUNT] section
    cdef double* outputs[QUANTITY_COUNT]
    cdef FigureBlock block
    cdef int quantity
    result[0] = NAN
    memset(&block, 0, sizeof(block))
    block.family = flags_of(family)
    block.needs = needs_of(wanted)
    if not (
        is_size(a) and is_size(b) and is_size(length) and conductivity >= least_conductivity
        and (0 if block.family & FAMILY_TM else 1) <= m <= MAX_HALF_WAVES
    ):
        return DOMAIN_ERROR
    for quantity in range(QUANTITY_COUNT):
        outputs[quantity] = &section[quantity] if is_needed(
            quantity, block.needs, block.family
        ) else NULL
        block.section[quantity] = Column(outputs[quantity], True)
    cdef Status status = solve(family, n, p, FROM_ASPECT, min(a, b) / max(a, b), outputs)
    cdef double skin = SKIN_SCALE / sqrt(conductivity)
    if status == OK:
        block.count = 1
        block.cavity.a = Column(&a, True)
        block.cavity.b = Column(&b, True)
        block.cavity.length = Column(&length, True)
        block.cavity.m = Column(&m, True)
        block.cavity.speed = Column(&SPEED_OF_LIGHT, True)
        block.cavity.loss_tangent = Column(&zero, True)
        block.cavity.mu_r = Column(&one, True)
        block.cavity.side.skin = Column(&skin, True)
        block.cavity.is_one_surface = True
        block.outputs[wanted] = result
        VECTOR.resonate(&block)
    return status


cdef Status frequency(
    Family family, int n, int p, int m, double a, double b, double length, double* hertz
) noexcept nogil:
    return figure(FREQUENCY, family, n, p, m, a, b, length, INFINITY, hertz)


cdef Status quality_factor(
    Family family, int n, int p, int m, double a, double b, double length, double conductivity,
    double* quality,
) noexcept nogil:
    return figure(QUALITY, family, n, p, m, a, b, length, conductivity, quality)
