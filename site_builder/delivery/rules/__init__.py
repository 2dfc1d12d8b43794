"""Who is owed which message. It reads and sends nothing."""
