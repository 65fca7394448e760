"""Algorithms that serve many laws."""
