"""One reader for each table or file of ours, from cells to model objects."""
