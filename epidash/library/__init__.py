"""Turns files into the core's objects."""
