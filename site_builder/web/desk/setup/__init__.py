"""The screens that take a new site from `init` to live, with no terminal. docs/setup.md describes them."""
