"""From a grid to a table with titled columns."""
