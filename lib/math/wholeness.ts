import { extent, sum } from "./statistics.ts";

/** Whole counts are published with an error of about this size, and this share of them with any error at all. */
const BLEMISH = 0.002;
const MISPRINTED = 0.05;

/**
 * The probability that values are whole counts, against fractions that fall anywhere. Noise leaves fractions that say
 * nothing, unless the values add up to 1 or 100 as shares do.
 */
export function wholeness(values: Float64Array, noise: Float64Array): number {
  const likeShares = Math.max(...[1, 100].map((all) => Math.exp(-(((sum(values) / all - 1) / 0.015) ** 4))));
  let logOdds = Math.log(100);
  values.forEach((value, i) => {
    const distance = value - Math.round(value);
    const density = MISPRINTED + (1 - MISPRINTED) * BLEMISH / Math.PI / (BLEMISH ** 2 + distance ** 2);
    // A tiny value is near zero in any case, which is no evidence that it is whole.
    const evidence = Math.abs(value) < 0.5 ? Math.min(0, Math.log(density)) : Math.log(density);
    logOdds += (noise[i] > 0 ? likeShares : 1) * evidence;
  });
  const largest = extent(values.map(Math.abs))[1];
  return (largest === 0 ? 1 : Math.min(1, largest) ** 8) / (1 + Math.exp(-logOdds));
}
