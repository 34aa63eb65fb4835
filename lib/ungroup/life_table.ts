import type { Spans } from "./edges.ts";

/** Infants who die live this share of their first year. The others die evenly, as a constant hazard has it. */
const INFANT_SHARE = 0.15;
/** A rate from a handful of deaths is noise, so the oldest ages are pooled until they hold so many. */
const POOLED_DEATHS = 20;

/**
 * Life expectancy at the first age, from death rates in consecutive bins (Preston, Heuveline and Guillot, 2001, chapter
 * 3). Whoever outlives the last bin goes on at its rate.
 */
export function lifeExpectancy({ from, to }: Spans, deaths: Float64Array, exposure: Float64Array): number {
  let [last, lateDeaths, lateExposure] = [deaths.length, 0, 0];
  while (last > 0 && lateDeaths < POOLED_DEATHS) {
    last--;
    lateDeaths += deaths[last];
    lateExposure += exposure[last];
  }
  let alive = 1;
  let years = 0;
  for (let i = 0; i < last; i++) {
    const width = to[i] - from[i];
    const rate = deaths[i] / exposure[i];
    const isInfancy = from[i] === 0 && width === 1;
    const dying = isInfancy ? Math.min(1, rate / (1 + (1 - INFANT_SHARE) * rate)) : -Math.expm1(-rate * width);
    years += alive * (rate > 0 ? dying / rate : width);
    alive *= 1 - dying;
  }
  return years + alive * lateExposure / lateDeaths;
}
