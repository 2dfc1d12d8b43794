"""A list in a template, of which a new bulletin changes only a few items."""

from collections.abc import Callable, Hashable, Iterable
from functools import lru_cache

from markupsafe import Markup


@lru_cache(maxsize=32768)
def _remembered(macro: Callable[..., str], *arguments: Hashable) -> str:
    return macro(*arguments)


def for_each(macro: Callable[..., str], items: Iterable[Hashable], *arguments: Hashable) -> Markup:
    """For templates: a macro's result for each item, worked out again only for one that has changed."""
    return Markup("".join([_remembered(macro, item, *arguments) for item in items]))
