"""Kawaraban: a static site generator for Japan's designated-river flood forecasts."""

from site_builder.compat import importing as _released_names

__version__ = "1.1.0"

_released_names.install()
