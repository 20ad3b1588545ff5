"""Forecasts from settlement-plate readings: Asaoka, the hyperbola, Celma and calibration."""
