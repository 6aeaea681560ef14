"""The kernels. This source is compiled once for each number of lanes, from one to eight.

No include uses one that comes after it.

Notation, with the major semi-axis as the unit of length:
    aspect  minor over major semi-axis, tanh u0
    x, y    kc times the major and the minor semi-axis: 2 sqrt(q) cosh u and 2 sqrt(q) sinh u
    q, lam  Mathieu's parameter and characteristic value (a or b in the DLMF)
    n, p    the angular order, and the rank of the root from 1
    R, S    the radial and the angular function
    c       the Fourier coefficients of S
A suffix _q or _u is a derivative. DLMF is the NIST Digital Library of Mathematical Functions.
"""

include "interface.pxi"

include "simd/lanes.pxi"
include "simd/scratch.pxi"
include "simd/elementary.pxi"
include "simd/array_access.pxi"

include "series/bessel.pxi"
include "series/angular.pxi"
include "series/radial.pxi"
include "series/marching.pxi"
include "series/angular_functions.pxi"
include "series/radial_functions.pxi"
include "series/floquet.pxi"
include "series/functions.pxi"
include "series/exponent.pxi"

include "roots/problem.pxi"
include "roots/phase.pxi"
include "roots/fixed_q.pxi"
include "roots/search.pxi"
include "roots/counting.pxi"
include "roots/zeros.pxi"

include "modes/line_element.pxi"
include "modes/wall_integrals.pxi"
include "modes/eigenfunction.pxi"
include "modes/quantities.pxi"
include "modes/surfaces.pxi"
include "modes/resonator.pxi"

include "atlas/fitting.pxi"
include "atlas/pages.pxi"

include "loops/sorting.pxi"
include "loops/sweep.pxi"
include "loops/cavities.pxi"
include "loops/grouped_points.pxi"
include "loops/exponents.pxi"

cdef Kernels entry_points = Kernels(
    lanes=LANES,
    atlas=&KEPT,
    look_up=&look_up_point,
    solve=solve_block,
    count_roots=count_orders,
    resonate=resonate_block,
    impedances=find_impedances,
    functions=evaluate_functions,
    exponents=evaluate_exponents,
    patterns=evaluate_patterns,
    coefficients=fourier_coefficients,
    extent=find_extent,
)

prepare_atlas()

ENTRY_POINTS = PyCapsule_New(&entry_points, b"ellipcav.Kernels", NULL)
LANE_COUNT = LANES
VACUUM_PERMEABILITY = MU_0
LIMITS = {
    "order": MAX_ORDER, "rank": MAX_RANK, "aspect": MIN_ASPECT, "q": MAX_Q, "slack": DOMAIN_SLACK,
    "radial q": MIN_RADIAL_Q, "u": MAX_U, "phase": MAX_PHASE, "a": MAX_A,
    "marched": MAX_MARCHED, "v": MAX_V,
}
FAMILY_FLAGS = {"odd": FAMILY_ODD, "TM": FAMILY_TM}
