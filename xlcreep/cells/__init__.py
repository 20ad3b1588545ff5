"""Grids, headers, units, numbers, dates and text files. It knows no soil."""
