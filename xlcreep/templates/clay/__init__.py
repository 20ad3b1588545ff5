"""The settlement templates: one layer, one layer in stages, and layered ground."""
