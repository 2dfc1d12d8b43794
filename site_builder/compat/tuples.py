"""Lets a released named tuple gain fields without breaking the programs and templates that treat it as a tuple."""

from typing import Any


def keep_length(named: Any, length: int) -> None:
    """Makes it unpack, count and compare with a plain tuple as its first `length` fields. The rest go by name.

    Two of the same class are still compared, copied and pickled by every field, so no decision can miss one.
    """

    # Made once, since a build hashes and compares these tuples very often.
    part_of, all_fields, released_fields = tuple.__getitem__, slice(None), slice(length)

    def whole(self: Any) -> tuple[Any, ...]:
        return part_of(self, all_fields)

    def released(self: Any) -> tuple[Any, ...]:
        return part_of(self, released_fields)

    def item(self: Any, index: int | slice) -> Any:
        counts_from_the_start = isinstance(index, int) and index >= 0
        return (whole(self) if counts_from_the_start else released(self))[index]

    def equals(self: Any, other: object) -> Any:
        if type(other) is tuple and len(other) == length:
            return released(self) == other
        return tuple.__eq__(self, other)

    named.__iter__ = lambda self: iter(released(self))
    named.__len__ = lambda self: length
    named.__getitem__ = item
    named.__eq__ = equals
    named.__ne__ = object.__ne__  # The opposite of __eq__, where a tuple has its own.
    named.__hash__ = lambda self: hash(part_of(self, released_fields))
    # The standard helpers iterate, and would lose the later fields.
    named.__getnewargs__ = whole
    named._asdict = lambda self: dict(zip(self._fields, whole(self), strict=True))
    named._make = classmethod(lambda cls, values: cls(*values))
    named._replace = named.__replace__ = lambda self, **changes: type(self)(**(self._asdict() | changes))
