"""Least squares and one-dimensional searches. They know no soil."""
