"""What is particular to fetching and keeping weather warnings."""
