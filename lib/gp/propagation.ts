/**
 * Expectation propagation for the probit factors Φ(fᵢ / softness) on a Gaussian vector f (Riihimäki and Vehtari, 2010;
 * Rasmussen and Williams, section 3.6). Each factor becomes a site: a Gaussian pseudo-observation of fᵢ.
 */
import { addScaled, apply, Cholesky, gram, Matrix } from "../linalg/mod.ts";
import { inverseMills, LOG_2PI, logNormalCdf } from "../math/special.ts";

export interface PropagationSettings {
  softness: number;
  /** The share of its old value that a site keeps at each update. */
  damping: number;
  /** The largest change in a marginal, in standard deviations, that counts as settled. */
  tolerance: number;
  maxSweeps: number;
}

export interface PropagationReport {
  converged: boolean;
  sweeps: number;
  /** The largest change in the last sweep. */
  change: number;
}

export interface Sites {
  values: Float64Array;
  noise: Float64Array;
  /** What turns the Gaussian log likelihood of the sites into the EP log marginal likelihood. */
  offset: number;
  report: PropagationReport;
}

/**
 * With r = φ(z)/Φ(z): z + r, and the variance 1 − r (z + r) of a standard normal cut off below −z. Both cancel far in
 * the left tail, where Laplace's continued fraction for r gives them directly.
 */
function tail(z: number): [number, number] {
  if (z > -6) return [z + inverseMills(z), 1 - inverseMills(z) * (z + inverseMills(z))];
  let second = 0;
  for (let k = 40; k >= 2; k--) second = k / (second - z);
  const first = 1 / (second - z);
  return [first, first * (second - first)];
}

/** The site that gives the cavity N(mean, variance) the moments that the probit factor does. */
export function matchSite(
  mean: number,
  variance: number,
  softness: number,
): { value: number; precision: number; logMass: number } {
  const spread = Math.sqrt(softness ** 2 + variance), z = mean / spread, [gap, left] = tail(z);
  // The floor keeps the variance of an idle site finite.
  const precision = Math.max(inverseMills(z) * gap, 1e-14) / (softness ** 2 + variance * left);
  return { value: mean + spread / gap, precision, logMass: logNormalCdf(z) };
}

/** Fits the sites, starting from those of a similar problem if they are given. */
export function propagate(
  prior: { mean: Float64Array; covariance: Matrix },
  settings: PropagationSettings,
  start?: Sites,
): Sites {
  const m = prior.mean.length, { softness, damping } = settings;
  const precision = start?.noise.map((variance) => 1 / variance) ?? new Float64Array(m);
  const values = start?.values.slice() ?? new Float64Array(m);

  /** The posterior afresh from the sites, through B = I + S K S with S² the precisions, which is well conditioned. */
  function posterior(): [Float64Array, Matrix] {
    const root = precision.map(Math.sqrt), k = prior.covariance;
    const b = Cholesky.of(Matrix.of(m, m, (i, j) => root[i] * k.get(i, j) * root[j] + (i === j ? 1 : 0)));
    const v = b.whitenRows(Matrix.of(m, m, (i, j) => k.get(i, j) * root[j])), covariance = k.clone();
    const mean = apply(v, b.whiten(root.map((s, i) => s * (values[i] - prior.mean[i]))));
    addScaled(mean, 1, prior.mean);
    addScaled(covariance.data, -1, gram(v).data);
    return [mean, covariance];
  }

  function cavity(i: number): [number, number] {
    const own = Math.max(0, covariance.get(i, i)), kept = Math.max(1 - precision[i] * own, 1e-12);
    return [values[i] + (mean[i] - values[i]) / kept, own / kept];
  }

  let [mean, covariance] = posterior(), sweeps = 0, change = Infinity;
  for (; change > settings.tolerance && sweeps < settings.maxSweeps; sweeps++) {
    const before = mean.slice(), varianceBefore = covariance.diagonal();
    for (let i = 0; i < m; i++) {
      const site = matchSite(...cavity(i), softness), step = (1 - damping) * (site.precision - precision[i]);
      const pull = (1 - damping) * (site.precision * (site.value - mean[i]) - precision[i] * (values[i] - mean[i]));
      values[i] += (1 - damping) * site.precision * (site.value - values[i]) / (precision[i] += step);
      const column = covariance.row(i).slice(), shrink = 1 / (1 + step * column[i]);
      addScaled(mean, pull * shrink, column);
      if (Math.abs(step * column[i]) < 1e-13) continue;
      for (let r = 0, { data } = covariance; r < m; r++) {
        for (let c = 0, factor = step * shrink * column[r]; c < m; c++) data[r * m + c] -= factor * column[c];
      }
    }
    // Rank-one updates drift.
    [mean, covariance] = posterior();
    change = varianceBefore.reduce((most, old, i) => {
      const scale = Math.max(old, 0) + softness ** 2;
      return Math.max(
        most,
        Math.abs(mean[i] - before[i]) / Math.sqrt(scale),
        Math.abs(covariance.get(i, i) - old) / scale,
      );
    }, 0);
  }
  const offset = values.reduce((total, value, i) => {
    const [centre, variance] = cavity(i), spread = variance + 1 / precision[i];
    return total + matchSite(centre, variance, softness).logMass +
      (LOG_2PI + Math.log(spread) + (value - centre) ** 2 / spread) / 2;
  }, 0);
  return {
    values,
    noise: precision.map((p) => 1 / p),
    offset,
    report: { converged: change <= settings.tolerance, sweeps, change },
  };
}
