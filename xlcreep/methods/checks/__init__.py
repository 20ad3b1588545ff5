"""Findings on a site's soil, heads and loads: what is possible but unusual."""
