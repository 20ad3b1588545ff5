"""The file format: opening a saved workbook, recalculating, cached values, safe writing."""
