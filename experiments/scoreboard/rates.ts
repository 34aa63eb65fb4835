/** Rates are scored as the deaths that they give on the true exposure, so that each age counts as much as it matters. */
import { binned, monotoneSpline } from "../ungrouping/baselines.ts";
import { pclm, pclmOfAges } from "./peers/pclm.ts";

/** The deaths that some rates give. */
export function deathsFrom(rates: number[], exposure: number[]): number[] {
  return rates.map((rate, age) => rate * exposure[age]);
}

/** The peers that have both deaths and exposure in bands. Each splits the two, and divides. */
export function ratePeers(edges: number[], deaths: number[], exposure: number[]): Record<string, number[]> {
  const events = binned(edges, deaths);
  const atRisk = binned(edges, exposure);
  const over = (above: number[], below: number[]): number[] =>
    deathsFrom(above.map((value, age) => below[age] > 0 ? value / below[age] : 0), exposure);
  const smoothAtRisk = pclmOfAges(edges, atRisk);
  return {
    "monotone splines": over(monotoneSpline(edges, events), monotoneSpline(edges, atRisk)),
    "PCLM": over(pclm(edges, events, smoothAtRisk), smoothAtRisk),
  };
}
