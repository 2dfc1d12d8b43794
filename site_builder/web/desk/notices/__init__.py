"""The screens for notices and pages."""
