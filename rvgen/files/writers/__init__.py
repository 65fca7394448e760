"""The formats, a family to a file, and the sink."""
