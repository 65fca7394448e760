"""Bytes in and out: readers, writers, the running of a stream, and plain lines."""
