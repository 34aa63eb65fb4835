export { useSystemBlas } from "./choice.ts";
export { Cholesky, lowRankRoot } from "./cholesky.ts";
export { type Eigen, symmetricEigen } from "./eigen.ts";
export { decayInPlace, erfcxInPlace } from "./elementwise.ts";
export { Matrix } from "./matrix.ts";
export { concatenate, discard, joined, pick, scaled, times, vector } from "./vectors.ts";
export { addScaled, apply, applyTransposed, gram, multiply, rowSquares } from "./products.ts";
