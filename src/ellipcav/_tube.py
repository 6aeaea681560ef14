"""Pickles of cavities and guides name this function, so it keeps its place and its signature."""

from typing import Any


def _rebuild(cls: type, arguments: dict[str, Any]) -> Any:
    return cls(**arguments)


rebuild = _rebuild
