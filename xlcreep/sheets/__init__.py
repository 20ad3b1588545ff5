"""Laying out a sheet: tables, entry cells, styles and charts. It knows no soil."""
