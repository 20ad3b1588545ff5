"""The edition for xlwings Lite, which runs the core inside Excel with no Python installed."""
