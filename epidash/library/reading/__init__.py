"""Reads the tables that people have: bytes, then a grid of cells, then columns, then a series.

It knows layouts and spellings, never a publisher. What it guesses, it reports as a `Note`; what it
cannot settle, it asks.
"""
