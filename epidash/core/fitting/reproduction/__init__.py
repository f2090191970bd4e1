"""Reproduction numbers from counts: by early growth, by the final size, and over time."""
