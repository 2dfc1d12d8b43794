"""Benchmarks. docs/performance.md gives the commands and the figures."""
