"""Laying out a process's paths and steps in blocks, and the arithmetic along them."""
