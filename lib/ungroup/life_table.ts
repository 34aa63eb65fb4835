import { finishSteps } from "../base/work.ts";
import { Calibration } from "../gp/calibrate.ts";
import { LINKS } from "../gp/link.ts";
import { times } from "../linalg/mod.ts";
import { gather } from "../linalg/sums.ts";
import { Random } from "../math/random.ts";
import { cellsWithin, type Spans } from "./edges.ts";
import { fitLine } from "./line.ts";
import type { Table } from "./periods.ts";
import type { Settings } from "./series.ts";

/** Infants who die live this share of their first year. The others die evenly, as a constant hazard has it. */
const INFANT_SHARE = 0.15;
/** A rate from a handful of deaths is noise, so the oldest ages are pooled until they hold so many. */
const POOLED_DEATHS = 20;

/**
 * Life expectancy at the first age, from death rates in consecutive bins (Preston, Heuveline and Guillot, 2001, chapter
 * 3). Whoever outlives the last bin goes on at its rate.
 */
function lifeExpectancy({ from, to }: Spans, deaths: Float64Array, exposure: Float64Array): number {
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

/**
 * Makes the function from a draw of the death rates to life expectancy. An exposure that came in bands was itself
 * ungrouped, so it is drawn afresh each time, and each band's rates are scaled to give that band's deaths again.
 */
export function expectancyFrom(
  bins: Spans,
  exposure: Float64Array,
  { source, settings }: Table,
): (rates: Float64Array) => number {
  const edges = [...bins.from, bins.to.at(-1)!];
  const isBanded = source.exposure && !settings.exposure && source.from.every((edge) => edges.includes(edge));
  if (!isBanded) return (rates) => lifeExpectancy(bins, times(rates, exposure), exposure);
  const atRisk = { from: source.from, to: source.to, values: source.exposure!, sd: source.sd.map(() => 0) };
  const own: Settings = { kind: "count", variable: settings.variable, edges, upper: settings.upper, references: [] };
  const { reading } = finishSteps(fitLine(atRisk, own));
  const bands = cellsWithin(Float64Array.from(edges), source);
  const random = new Random("exposure");
  return (rates) => {
    // A year that nobody reached in this draw keeps a trace of exposure, and so its rate.
    const drawn = reading.draws(1, random).data.map((years, j) => Math.max(years, 1e-3 * exposure[j]));
    const deaths = times(rates, drawn);
    new Calibration(LINKS.log, drawn, bands).apply(deaths, gather(bands, times(rates, exposure)));
    return lifeExpectancy(bins, deaths, drawn);
  };
}
