"""Moved to site_builder.setup.inspecting."""

from site_builder.setup.inspecting import inspect_file

__all__ = ["inspect_file"]
