# The layers that find and describe roots. None uses one that is included after it.
#
# Notation, with the major semi-axis as the unit of length:
#     aspect  minor over major semi-axis, tanh u0
#     x, y    kc times the major and the minor semi-axis: 2 sqrt(q) cosh u and 2 sqrt(q) sinh u
#     q, lam  Mathieu's parameter and characteristic value (a or b in the DLMF)
#     n, p    the angular order, and the rank of the root from 1
#     R, S    the radial and the angular function
#     c       the Fourier coefficients of S
# A suffix _q or _u is a derivative. DLMF is the NIST Digital Library of Mathematical Functions.

include "simd/lanes.pxi"
include "simd/elementary.pxi"
include "series/bessel.pxi"
include "series/angular.pxi"
include "series/radial.pxi"
include "roots/phase.pxi"
include "roots/problem.pxi"
include "roots/search.pxi"
include "modes/line_element.pxi"
include "modes/walls.pxi"
include "modes/quantities.pxi"
