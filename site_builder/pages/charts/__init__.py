"""The geometry of the inline charts, and the interactive chart's data."""
