"""Picking and shuffling lines, as bytes that are never decoded."""
