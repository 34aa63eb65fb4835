import { sum } from "../../math/statistics.ts";

/** The units to which offices round, from the coarsest. */
const UNITS = [1000, 100, 10, 5, 1, 0.1, 0.01, 0.001, 0.0001];
/** Round figures are also exact ones, so rounding is taken to explain no more than this share of a total. */
const MOST_ROUNDING = 0.005;

/** Whether parts add up to a total. Rounding each part moves the sum by up to half a unit a part. */
export function addsUp(parts: readonly number[], total: number): boolean {
  const gap = Math.abs(sum(parts) - total);
  if (!(gap > 1e-9 * Math.abs(total))) return !Number.isNaN(gap);
  const isMultiple = (x: number, unit: number): boolean => Math.abs(x / unit - Math.round(x / unit)) < 1e-6;
  const unit = UNITS.find((unit) => isMultiple(total, unit) && parts.every((part) => isMultiple(part, unit))) ?? 0;
  const slack = parts.length / 2 * Math.min(unit, 1);
  return gap <= Math.max(slack * (1 + 1e-9), Math.min(parts.length / 2 * unit, MOST_ROUNDING * Math.abs(total)));
}

/** Whether a figure lies among the parts and well below their sum, as an overall rate or mean does. */
export function liesAmong(parts: readonly number[], figure: number): boolean {
  return parts.some((part) => part <= figure) && parts.some((part) => part >= figure) && sum(parts) > 1.5 * figure;
}
