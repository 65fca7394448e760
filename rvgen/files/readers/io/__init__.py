"""From a file or a pipe to lines of UTF-8."""
