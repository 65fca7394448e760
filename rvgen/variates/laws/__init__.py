"""Probability distributions ("laws"): named ones in `families`, built ones in `derived`."""
