"""Statistical checks. Each has a false-alarm rate of at most ALPHA, and seeds are fixed."""

import numpy as np
from scipy import stats

ALPHA = 1e-5


def fits(sample, law):
    return stats.kstest(sample, law.cdf).pvalue > ALPHA


def averages(terms, expected):
    """Whether the mean of each column of `terms` is as expected, by Bonferroni z-tests."""
    terms = terms.reshape(len(terms), -1)
    errors = np.abs(terms.mean(axis=0) - np.ravel(expected))
    limit = stats.norm.isf(ALPHA / 2 / terms.shape[1])
    return bool((errors <= limit * terms.std(axis=0) / np.sqrt(len(terms))).all())


def has_moments(x, mean, covariance):
    gaps = x - mean
    return averages(x, mean) and averages(gaps[:, :, None] * gaps[:, None, :], covariance)


def mahalanobis(x, mean, sigma):
    gaps = x - mean
    return np.einsum("ij,ij->i", gaps @ np.linalg.inv(sigma), gaps)


def typed(matrix):
    return "'" + ";".join(",".join(map(repr, row)) for row in np.atleast_2d(matrix).tolist()) + "'"
