"""A list of its own for every caller, with no copy for one who only looks at an element."""

import sys
from collections.abc import Callable, Iterable
from typing import Any, Generic, TypeVar

T = TypeVar("T")


class _Lent(list[T]):
    is_changed = False

    def __reduce__(self) -> tuple[Any, ...]:
        return list, (list(self),)


def _marking(name: str) -> Callable[..., Any]:
    def method(self: _Lent[Any], *arguments: Any, **options: Any) -> Any:
        self.is_changed = True
        return getattr(list, name)(self, *arguments, **options)

    return method


for _name in ("append", "clear", "extend", "insert", "pop", "remove", "reverse", "sort"):
    setattr(_Lent, _name, _marking(_name))
for _name in ("__delitem__", "__iadd__", "__imul__", "__setitem__"):
    setattr(_Lent, _name, _marking(_name))


class Lender(Generic[T]):
    """Hands out the last list again if that is unchanged, and no one holds it any more."""

    def __init__(self, items: Iterable[T]) -> None:
        self.items = tuple(items)
        self._last, self._unshared = _Lent(self.items), _Lent[T]()

    def lend(self) -> list[T]:
        last, unshared = self._last, self._unshared
        if last.is_changed or sys.getrefcount(last) > sys.getrefcount(unshared):
            self._last = last = _Lent(self.items)
        return last
