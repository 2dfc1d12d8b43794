"""The stages that build.py runs."""
