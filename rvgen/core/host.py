"""Whose process this is."""

# Set by the `rvgen` command. In someone else's program, rvgen leaves Python's settings alone.
is_command = False
