"""Simplified Hypothesis B (Yin; Feng et al.) and Hypothesis A."""
