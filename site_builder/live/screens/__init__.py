"""The editors' screens at /_desk/, in Japanese. docs/desk.md describes them."""
