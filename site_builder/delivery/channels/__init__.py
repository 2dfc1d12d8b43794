"""One attempt to send a message, by mail, webhook or chat."""
