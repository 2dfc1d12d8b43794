"""The subject and the text of a message."""
