/** Links g. A cell's amount is its base × g⁻¹(η), where the base is its volume times its offset. */
import { normalPdf } from "../math/special.ts";
import { linspace, sum } from "../math/statistics.ts";

export interface Link {
  /** The least and the greatest value of g⁻¹. */
  range: readonly [number, number];
  /** g. */
  apply(value: number): number;
  /** g⁻¹. */
  inverse(eta: number): number;
  /** The derivative of an amount by its η. */
  slope(amount: number, base: number): number;
  /** g(E g⁻¹(η)) − E η for a normal η: how far the mean lies from the median, on the link's scale. */
  meanShift(eta: number, variance: number): number;
  /** The amount after its η has risen by `step`. */
  moved(amount: number, base: number, step: number): number;
}

/** exp of anything within this neither overflows nor vanishes, even when squared. */
const FARTHEST = 150;

/**
 * A log-normal's mean comes from its far tail. Past this variance of the log, that tail lies beyond any central interval
 * of use, so the mean is moved no further from the median.
 */
export const VAGUEST = 16;

function safeExp(eta: number): number {
  return Math.exp(Math.min(Math.max(eta, -FARTHEST), FARTHEST));
}

function logistic(eta: number): number {
  return 1 / (1 + safeExp(-eta));
}

/** The trapezoid rule for a standard normal, which converges very fast for a smooth integrand. */
const NODES = linspace(-4, 4, 17);
const WEIGHTS = NODES.map(normalPdf);

/** Shares are kept this far from 1, since closer ones round to it and have no slope. */
const LEAST_GAP = 1e-12;

export const LINKS: Record<"identity" | "log" | "logit", Link> = {
  identity: {
    range: [-Infinity, Infinity],
    apply: (value) => value,
    inverse: (eta) => eta,
    slope: (_, base) => base,
    meanShift: () => 0,
    moved: (amount, base, step) => amount + base * step,
  },
  log: {
    range: [0, Infinity],
    apply: Math.log,
    inverse: safeExp,
    slope: (amount) => amount,
    meanShift: (_, variance) => Math.min(variance, VAGUEST) / 2,
    moved: (amount, _, step) => amount * safeExp(step),
  },
  logit: {
    range: [0, 1],
    apply: (value) => Math.log(value / (1 - value)),
    inverse: (eta) => Math.min(logistic(eta), 1 - LEAST_GAP),
    slope: (amount, base) => base && amount * (1 - amount / base),
    meanShift(eta, variance): number {
      const mean = (sign: number): number =>
        sum(NODES.map((z, k) => WEIGHTS[k] * logistic(sign * eta + z * Math.sqrt(variance))));
      return Math.log(mean(1) / mean(-1)) - eta;
    },
    moved(amount, base, step): number {
      const raised = amount * safeExp(step);
      return raised && base * raised / (raised + Math.max(0, base - amount));
    },
  },
};

export type LinkName = keyof typeof LINKS;
