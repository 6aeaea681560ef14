"""The kernels for arrays. This source is compiled once for each instruction set."""

cimport cython

include "roots.pxi"
include "marching.pxi"
include "angular_functions.pxi"
include "radial_functions.pxi"
include "functions.pxi"
include "eigenfunction.pxi"
include "resonator.pxi"

include "columns.pxi"
include "panels.pxi"
include "blocks.pxi"
include "sweep.pxi"
include "resonator_points.pxi"
include "groups.pxi"

VECTOR_LANES = LANES
PANEL_LAYOUT = PANEL_TERMS, CELL_BITS, LOWEST_OCTAVE, CELL_COUNT, MAX_PANELS, PICK_WIDTH
