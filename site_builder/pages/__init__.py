"""Domain to view models to bytes."""
