"""What serves the laws of `scipy.stats` where SciPy's own functions are slow or fail."""
