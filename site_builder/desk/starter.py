"""Moved to site_builder.setup.starter."""

from site_builder.setup.starter import init_site

__all__ = ["init_site"]
