"""The registered laws, one a file."""
