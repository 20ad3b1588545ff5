"""Forecasts from instruments: from one plate's readings, or by fitting the whole site."""
