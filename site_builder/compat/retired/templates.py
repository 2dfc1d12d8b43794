"""The first release's own escaping, which Jinja's has replaced."""

from markupsafe import escape


def escaped(value: object) -> str:
    return escape(value)
