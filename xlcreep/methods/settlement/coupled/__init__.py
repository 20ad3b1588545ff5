"""Yin and Graham's elastic visco-plastic model, coupled with flow."""
