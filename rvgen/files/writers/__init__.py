"""One format a file, and the sink."""
