"""Limit equilibrium on one section: slices, circles, blocks, and the search for the worst."""
