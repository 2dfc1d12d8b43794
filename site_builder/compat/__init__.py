"""Keeps programs that were written against an earlier release working. Only the package's start imports it.

Three tables say what has changed: moved_modules.txt, moved_names.txt and tuple_lengths.txt. `retired/` holds what
was released and is no longer used by the product itself.
"""
