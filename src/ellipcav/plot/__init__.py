"""Pictures of modes. Each function draws on `ax`, or on new matplotlib Axes, and returns them."""

from importlib.util import find_spec as _find_spec

if _find_spec("matplotlib") is None:
    raise ModuleNotFoundError(
        'pictures need matplotlib, from the extra "plot": run `pip install ".[plot]"` in '
        "ellipcav's source folder, or `pip install matplotlib`",
        name="matplotlib",
    )

from ._arrows import arrows_3d
from ._charts import mode_chart, quality_chart
from ._currents import wall_currents
from ._maps import axial_cut, cross_section
from ._trace import trace

__all__ = [
    "arrows_3d",
    "axial_cut",
    "cross_section",
    "mode_chart",
    "quality_chart",
    "trace",
    "wall_currents",
]
