"""From a table of data to a spec whose rows look like it. docs/look-alike.md has the method."""
