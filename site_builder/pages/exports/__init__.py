"""The files for programs: JSON, Atom, CSV and the heartbeat."""
