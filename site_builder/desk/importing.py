"""Moved to site_builder.setup.importing."""

from site_builder.setup.importing import Facts, Imported, import_files

__all__ = ["Facts", "Imported", "import_files"]
