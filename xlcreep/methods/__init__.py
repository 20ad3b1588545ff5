"""The published methods, in a room for each kind of question, on numpy and scipy alone."""
