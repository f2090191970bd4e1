"""Helpers for developing Epidash. They are not part of the package."""
