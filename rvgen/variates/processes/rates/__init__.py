"""Arrival rates that change with time."""
