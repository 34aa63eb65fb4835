"""Fits points with scikit-learn, from its default start and with no restarts."""
import json
import sys
import time

import numpy as np
from sklearn.gaussian_process import GaussianProcessRegressor
from sklearn.gaussian_process.kernels import RBF, ConstantKernel, WhiteKernel

given = json.load(sys.stdin)
x, y = np.array(given["x"]), np.array(given["values"])
began = time.perf_counter()
model = GaussianProcessRegressor(ConstantKernel() * RBF(np.ones(x.shape[1])) + WhiteKernel()).fit(x, y)
ms = 1000 * (time.perf_counter() - began)
json.dump({"ms": ms, "likelihood": model.log_marginal_likelihood_value_}, sys.stdout)
