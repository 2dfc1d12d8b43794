"""The verbs. Each parses its arguments, imports what it needs late, and calls one function."""
