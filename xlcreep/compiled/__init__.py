"""One source that numba compiles, or that runs as plain numpy. It knows no soil.

docs/contributing.md has the rules for writing such code.
"""
