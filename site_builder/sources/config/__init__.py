"""The operator's TOML files, and reading TOML as people type it."""
