"""Kawaraban: a static site generator for Japan's designated-river flood forecasts."""

__version__ = "1.0.0"
