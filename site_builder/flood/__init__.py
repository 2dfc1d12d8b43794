"""The domain. Pure: no I/O, no clock, and no import from another folder."""
