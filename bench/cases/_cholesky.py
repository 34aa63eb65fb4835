"""Times SciPy's Cholesky factorisation of the matrix that cholesky.ts describes."""
import json
import sys
import timeit

import numpy as np
from scipy.linalg import cholesky

given = json.load(sys.stdin)
x = np.array(given["x"])
# In Fortran's order and unchecked, which is SciPy at its fastest.
a = np.asfortranarray(1 / (1 + np.subtract.outer(x, x) ** 2) + np.eye(len(x)))
copies = []
seconds = timeit.repeat(
    lambda: cholesky(copies.pop(), lower=True, overwrite_a=True, check_finite=False),
    setup=lambda: copies.append(a.copy(order="F")),
    number=1,
    repeat=given["runs"],
)
json.dump({"ms": 1000 * min(seconds), "lastRow": list(cholesky(a, lower=True)[-1])}, sys.stdout)
