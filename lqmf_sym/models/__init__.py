"""Exact models, and the readers of their entries."""
