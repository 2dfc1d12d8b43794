"""The families of telegrams: what is particular to each, and the one list of them. See docs/families.md."""
