"""Libraries that come with an optional extra."""

from importlib import import_module
from typing import Any


def import_extra(module: str, package: str, extra: str, purpose: str) -> Any:
    try:
        return import_module(module)
    except ModuleNotFoundError as error:
        raise ModuleNotFoundError(
            f'{purpose} needs {package}, from the extra "{extra}": run `pip install {package}`',
            name=error.name,
        ) from None
