"""Making and examining a site: `init`, `import` and `inspect`."""
