"""Bytes to domain: telegrams, river files, gauge files, Markdown and site.toml."""
