"""The kernels for arrays. This source is compiled once for each instruction set."""

cimport cython

include "roots.pxi"
include "series/marching.pxi"
include "series/angular_functions.pxi"
include "series/radial_functions.pxi"
include "series/functions.pxi"
include "modes/eigenfunction.pxi"
include "modes/resonator.pxi"

include "loops/array_access.pxi"
include "loops/panels.pxi"
include "loops/block_sorting.pxi"
include "loops/sweep.pxi"
include "loops/resonator_points.pxi"
include "loops/grouped_points.pxi"

VECTOR_LANES = LANES
PANEL_LAYOUT = PANEL_TERMS, CELL_BITS, LOWEST_OCTAVE, CELL_COUNT, MAX_PANELS, PICK_WIDTH
