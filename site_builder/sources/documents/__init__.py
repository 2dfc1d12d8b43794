"""The editors' pages and notices, and their pictures."""
