"""A Gaussian process for totals over boxes with the EQ kernel, in NumPy and SciPy.

It is written to be fast: special functions on one triangle only and once per pair of distinct edges, LAPACK for the
factor and the inverse, analytic gradients, the scale solved in closed form, and one start of L-BFGS-B.
"""
import json
import sys
import time

STARTED = time.perf_counter()

import numpy as np
from scipy.linalg import lapack
from scipy.optimize import minimize
from scipy.special import erf


class Axis:
    """The covariances of totals over intervals, as second differences of a table of pairs of edges."""

    def __init__(self, low, high):
        edges, index = np.unique(np.concatenate([low, high]), return_inverse=True)
        rows, columns = np.tril_indices(len(edges))
        self.distance = edges[rows] - edges[columns]
        place = np.empty((len(edges), len(edges)), dtype=np.intp)
        place[rows, columns] = place[columns, rows] = np.arange(len(rows))
        s, t = index[: len(low)], index[len(low) :]
        i, j = np.tril_indices(len(low))
        self.corners = [place[a[i], b[j]] for a, b in [(t, s), (s, t), (t, t), (s, s)]]

    def difference(self, table):
        a, b, c, d = self.corners
        return table.take(a) + table.take(b) - table.take(c) - table.take(d)

    def at(self, length):
        """The lower triangle, and its derivative by the log lengthscale."""
        z = self.distance / (np.sqrt(2) * length)
        bell = np.exp(-np.minimum(z * z, 300))
        value = length**2 * self.difference(np.sqrt(np.pi) * z * erf(z) + bell)
        return value, value + length**2 * self.difference(bell)


def fit(low, high, y):
    """The greatest log marginal likelihood."""
    n, dimension = low.shape
    axes = [Axis(low[:, k], high[:, k]) for k in range(dimension)]
    i, j = np.tril_indices(n)
    lower, twice = i * n + j, np.where(i == j, 1.0, 2.0)

    def objective(x):
        values, slopes = zip(*(axis.at(length) for axis, length in zip(axes, np.exp(x))))
        c = np.zeros(n * n)
        c[lower] = product(values)
        c[:: n + 1] += np.exp(x[-1])
        factor, failed = lapack.dpotrf(c.reshape(n, n).T, overwrite_a=True, clean=False)
        if failed:
            return 1e10, np.zeros_like(x)
        alpha = lapack.dpotrs(factor, y)[0]
        scale = y @ alpha / n
        value = np.log(factor.diagonal()).sum() + n / 2 * (1 + np.log(2 * np.pi * scale))
        inverse = lapack.dpotri(factor, overwrite_c=True)[0]
        weights = twice * (inverse.T.take(lower) - alpha[i] * alpha[j] / scale)
        gradient = [weights @ product(values[:k] + (slopes[k],) + values[k + 1 :]) for k in range(dimension)]
        return value, np.array(gradient + [np.exp(x[-1]) * (inverse.trace() - alpha @ alpha / scale)]) / 2

    span, volume = high.max(axis=0) - low.min(axis=0), (high - low).prod(axis=1).mean()
    start = np.log(np.append(np.maximum(span / 10, np.median(high - low, axis=0)), 0.1 * volume**2))
    found = minimize(objective, start, jac=True, method="L-BFGS-B", bounds=[(x - 10, x + 6) for x in start])
    return -found.fun


def product(factors):
    return factors[0] if len(factors) == 1 else factors[0] * product(factors[1:])


if __name__ == "__main__":
    import_ms = 1000 * (time.perf_counter() - STARTED)
    given = json.load(sys.stdin)
    data, times = [np.array(given[name], dtype=float) for name in ["low", "high", "values"]], []
    for _ in range(given["runs"]):
        began = time.perf_counter()
        likelihood = fit(*data)
        times.append(1000 * (time.perf_counter() - began))
    json.dump({"ms": min(times), "importMs": import_ms, "likelihood": likelihood}, sys.stdout)
