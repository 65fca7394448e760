"""A command to a file: its options, its help and its work. Nothing here prints."""
