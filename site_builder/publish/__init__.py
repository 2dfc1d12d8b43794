"""Paths and bytes to a folder or a bucket. Knows nothing of floods."""
