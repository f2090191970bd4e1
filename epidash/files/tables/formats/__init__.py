"""From the bytes of an archive, a workbook, JSON or text to a grid of cells."""
