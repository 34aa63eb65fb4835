/** A quadrature rule on [0, 1], whose weights sum to one. */
export interface Rule {
  nodes: Float64Array;
  weights: Float64Array;
}

const rules = new Map<number, Rule>();

/** The Legendre polynomials P₀ … P_degree at x. */
export function legendre(degree: number, x: number): Float64Array {
  const p = new Float64Array(degree + 1).fill(1);
  for (let k = 1; k <= degree; k++) p[k] = k === 1 ? x : ((2 * k - 1) * x * p[k - 1] - (k - 1) * p[k - 2]) / k;
  return p;
}

/** The Gauss–Legendre rule of n nodes, exact to degree 2n − 1. The nodes are the roots of Pₙ, by Newton's method. */
export function gaussLegendre(n: number): Rule {
  let rule = rules.get(n);
  if (rule) return rule;
  rules.set(n, rule = { nodes: new Float64Array(n), weights: new Float64Array(n) });
  for (let i = 0; i < n; i++) {
    let x = -Math.cos(Math.PI * (i + 0.75) / (n + 0.5)), slope = 1;
    for (let step = 0; step < 7; step++) {
      const p = legendre(n, x);
      slope = n * (x * p[n] - p[n - 1]) / (x * x - 1);
      x -= p[n] / slope;
    }
    rule.nodes[i] = (1 + x) / 2;
    rule.weights[i] = 1 / ((1 - x * x) * slope * slope);
  }
  return rule;
}
