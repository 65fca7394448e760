"""From uniforms to values: engines, methods, distributions, vectors and processes."""
