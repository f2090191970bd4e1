"""Reads the tables that people have, and is either right or asks.

`book` turns bytes into tables, with `formats/` and `layout/`. `reader` turns a table into a series,
with `time/` and `values/`. It knows layouts and spellings, never a publisher.
"""
