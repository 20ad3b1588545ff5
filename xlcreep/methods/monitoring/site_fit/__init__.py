"""The design's ground as the instruments show it, by the coupled solution."""
