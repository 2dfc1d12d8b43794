"""The editors' screens at /_desk/, in Japanese."""
