"""The stages that build.py runs, and what lets it skip those whose inputs have not changed."""
