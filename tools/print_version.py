#!/usr/bin/env python3
"""Print the package's version, for meson.build, without importing the package."""

import runpy
from pathlib import Path

print(runpy.run_path(str(Path(__file__).parent.parent / "src/ellipcav/_version.py"))["__version__"])
