"""Parts of pages that recur, rendered once. A macro's result depends only on its arguments and its language."""

from collections.abc import Callable, Hashable, Iterable
from functools import lru_cache

from markupsafe import Markup


def _called(macro: Callable[..., str], *arguments: Hashable) -> str:
    return macro(*arguments)


# The filter `macro|once(arguments)`. Such parts recur within a river or a prefecture, so few need be kept.
once = lru_cache(maxsize=2048)(_called)
# Enough for the nation's dashboard and wall in three languages. More would only fill a watcher with outdated items.
_remembered = lru_cache(maxsize=8192)(_called)


def for_each(macro: Callable[..., str], items: Iterable[Hashable], *arguments: Hashable) -> Markup:
    """A macro's result for each item, for a list of which a new bulletin changes only a few items."""
    return Markup("".join([_remembered(macro, item, *arguments) for item in items]))
