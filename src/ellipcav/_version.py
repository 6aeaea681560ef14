"""The one place of the version, which meson.build reads too."""

__version__ = "0.1.0"
