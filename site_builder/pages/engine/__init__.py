"""Jinja, themes and languages."""
