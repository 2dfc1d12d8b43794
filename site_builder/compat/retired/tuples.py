"""The decorator that tuple_lengths.txt has replaced."""

from collections.abc import Callable
from typing import TypeVar

from site_builder.compat.tuples import keep_length

Named = TypeVar("Named", bound=type)


def unpacks_as(length: int) -> Callable[[Named], Named]:
    def shorten(named: Named) -> Named:
        keep_length(named, length)
        return named

    return shorten
