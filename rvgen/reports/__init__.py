"""Histograms, plots, summaries and tests of fit, each from one pass in bounded memory."""
