"""HTTP and TLS, for everything that opens a connection."""
