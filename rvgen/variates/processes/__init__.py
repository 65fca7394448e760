"""Stochastic processes: one family a file, all laid out in paths by `paths.layout.Paths`."""
