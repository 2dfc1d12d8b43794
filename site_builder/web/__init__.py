"""`serve`: the preview, its guards, and the editors' screens."""
