"""The view model of each page."""
