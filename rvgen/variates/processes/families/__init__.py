"""The stochastic processes, a family to a file."""
