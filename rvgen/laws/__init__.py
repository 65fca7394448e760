"""The registry of laws, one family a file."""
