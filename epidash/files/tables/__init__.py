"""Reads the tables that people have, and is either right or asks.

`book` turns bytes into grids of cells, with `formats/`. `reader` finds a table in a grid with
`layout/`, and its series with `time/` and `values/`. It knows layouts and spellings, never a
publisher. Whatever it infers, `choices` can overrule.
"""
