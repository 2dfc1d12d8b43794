"""Moved to site_builder.showcase.gallery."""

from site_builder.showcase.gallery import NOW, Exhibit, write_gallery

__all__ = ["NOW", "Exhibit", "write_gallery"]
