"""Quantities, and the phrases and headings that hold them until they are written. No soil."""
