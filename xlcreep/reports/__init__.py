"""Values-only reports, recomputed from the inputs of a filled-in template."""
