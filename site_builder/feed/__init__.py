"""JMA's feed: following it, fetching and storing its telegrams, and recording those that are missing."""
