"""Gauge files. The modules here import pandas, so a build imports them only when such a file has changed."""

READINGS_FOLDER = "content/readings"
GAUGE_SUFFIXES = (".csv", ".tsv", ".txt", ".dat", ".xlsx", ".xlsm", ".xls")
