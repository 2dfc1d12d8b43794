"""The shapes of the JSON API. mypy holds the writers to them, and json_schema.py publishes them.

A class's name and docstring appear in the published schema, so the names repeat those of the domain. Always write
one with its module, as `river_types.Bulletin`.
"""
