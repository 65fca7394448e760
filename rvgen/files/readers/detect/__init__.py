"""Finding a text's delimiter, header and column types."""
