"""Random variates, vectors, processes and fixture tables."""
