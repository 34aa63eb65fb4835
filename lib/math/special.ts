/**
 * Special functions, accurate in the tails. They are written here because loading `@stdlib`'s takes longer than a small
 * fit does; the tests compare the two.
 */

const SQRT_PI = Math.sqrt(Math.PI);
export const LOG_2PI: number = Math.log(2 * Math.PI);

/**
 * (1 + 2x) erfcx(x) as a polynomial in t = (x − 4)/(x + 4), highest power first: the Chebyshev interpolant on all of
 * x ≥ 0, with error 3e-16. The change of variable is from Shepherd and Laframboise (1981).
 */
// deno-fmt-ignore
export const ERFCX_POLYNOMIAL: Float64Array = Float64Array.of(
  1.6403183696660915e-9, -6.9840211001621696e-9, -1.6738127974323406e-8, 9.290772873034031e-8, 7.202517584824836e-8,
  -8.019174684327581e-7, 2.9684091725327513e-7, 5.689409089965119e-6, -1.122412228149766e-5, -2.438769126430608e-5,
  0.0001506225713704315, -0.00019926100185442788, -0.0007577735257382458, 0.005031971017234254, -0.016197734020451597,
  0.03716751538360477, -0.06633036581541651, 0.0937328350110569, -0.10103906603618064, 0.06809705425420673,
  0.015379652102618402, -0.139621116840557, 1.2329951186255526,
);

/** exp(x²) erfc(x), which does not underflow. */
export function erfcx(x: number): number {
  if (x < 0) return 2 * Math.exp(x * x) - erfcx(-x);
  const t = 1 - 8 / (x + 4);
  let sum = 0;
  for (let k = 0; k < ERFCX_POLYNOMIAL.length; k++) sum = sum * t + ERFCX_POLYNOMIAL[k];
  return sum / (1 + 2 * x);
}

/** 1 − erf(x). */
export function erfc(x: number): number {
  return x < 0 ? 2 - erfc(-x) : Math.exp(-x * x) * erfcx(x);
}

/** The error function. */
export function erf(x: number): number {
  if (!(Math.abs(x) < 0.5)) return Math.sign(x) * (1 - erfc(Math.abs(x)));
  let term = x, sum = x;
  for (let k = 1; k < 13; k++) sum += (term *= -x * x / k) / (2 * k + 1);
  return 2 / SQRT_PI * sum;
}

/** The standard normal density φ. */
export function normalPdf(z: number): number {
  return Math.exp(-(z * z + LOG_2PI) / 2);
}

/** The standard normal distribution function Φ. */
export function normalCdf(z: number): number {
  return erfc(-z * Math.SQRT1_2) / 2;
}

/** log Φ(z). */
export function logNormalCdf(z: number): number {
  return z < 0 ? Math.log(erfcx(-z * Math.SQRT1_2) / 2) - z * z / 2 : Math.log1p(-normalCdf(-z));
}

/** φ(z)/Φ(z), the inverse Mills ratio, which tends to −z where both underflow. */
export function inverseMills(z: number): number {
  return Math.SQRT2 / SQRT_PI / erfcx(-z * Math.SQRT1_2);
}

/** The inverse of Φ, by Newton's method on log Φ, which is concave and so converges from the left. */
export function normalQuantile(p: number): number {
  if (p > 0.5) return -normalQuantile(1 - p);
  if (p === 0) return -Infinity;
  const target = Math.log(p);
  let z = -Math.sqrt(-2 * target);
  for (let k = 0; k < 20; k++) {
    const step = (target - logNormalCdf(z)) / inverseMills(z);
    z += step;
    if (Math.abs(step) < 1e-10) break;
  }
  return z;
}

/** log Γ(x) for x > 0: Stirling's series, after the recurrence has raised x to 15. */
export function logGamma(x: number): number {
  let product = 1;
  while (x < 15) product *= x++;
  const u = 1 / (x * x);
  const series = (1 / 12 - u * (1 / 360 - u * (1 / 1260 - u * (1 / 1680 - u / 1188)))) / x;
  return (x - 0.5) * Math.log(x) - x + LOG_2PI / 2 + series - Math.log(product);
}

/** Weights proportional to exp(logs), which sum to one. */
export function softmax(logs: ArrayLike<number>): Float64Array {
  const weights = new Float64Array(logs);
  let top = -Infinity, sum = 0;
  for (let i = 0; i < weights.length; i++) top = Math.max(top, weights[i]);
  for (let i = 0; i < weights.length; i++) sum += weights[i] = Math.exp(weights[i] - top);
  for (let i = 0; i < weights.length; i++) weights[i] /= sum;
  return weights;
}
