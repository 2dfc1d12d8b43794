"""Lets a released named tuple gain fields without breaking the programs and templates that unpack it."""

from collections.abc import Callable
from typing import Any, TypeVar

Named = TypeVar("Named", bound=type)


def unpacks_as(length: int) -> Callable[[Named], Named]:
    """Iterating gives the first `length` fields, and the rest go by name.

    Equality, hashes, copies and pickles still take every field, since they decide whether a page is built again.
    """

    def shorten(named: Any) -> Any:
        # A slice reads the whole tuple. The standard helpers iterate, and would lose the later fields.
        named.__iter__ = lambda self: iter(self[:length])
        named.__len__ = lambda self: length
        named.__getnewargs__ = lambda self: self[:]
        named._asdict = lambda self: dict(zip(self._fields, self[:], strict=True))
        named._make = classmethod(lambda cls, values: cls(*values))
        named._replace = named.__replace__ = lambda self, **changes: type(self)(**(self._asdict() | changes))
        return named

    return shorten
