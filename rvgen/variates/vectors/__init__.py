"""Random vectors and matrices."""
