"""Matrices, lists and columns from users' files."""
