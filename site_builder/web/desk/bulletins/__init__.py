"""The screens that make a bulletin, over the same functions and draft files as `draft` and `issue`."""
