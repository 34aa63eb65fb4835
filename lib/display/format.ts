import type { Cell } from "../base/tabular.ts";
import { extent } from "../math/statistics.ts";

/** Numbers outside this range are written with an exponent. */
const SMALL = 1e-4, LARGE = 1e15;

function fixed(value: number, decimals: number, grouped: boolean): string {
  const text = value.toFixed(decimals);
  return grouped ? text.replace(/\d+/, (whole) => whole.replace(/\B(?=(\d{3})+$)/g, ",")) : text;
}

function magnitude(value: number): number {
  return Math.floor(Math.log10(Math.abs(value)));
}

/** The decimals that show `digits` significant figures, without zeros at the end. */
function decimalsFor(value: number, digits: number): number {
  if (value === 0) return 0;
  return value.toFixed(Math.max(digits - 1 - magnitude(value), 0)).replace(/0+$/, "").split(".")[1]?.length ?? 0;
}

/**
 * A column's cells as text, with `digits` significant figures. Numbers of like size share their decimals, so that the
 * points line up, which may show one figure more or fewer. Whole numbers are never rounded, and have no decimals.
 */
export function formatColumn(cells: readonly Cell[], digits: number): string[] {
  const ordinary = (value: number): boolean => value === 0 || (Math.abs(value) >= SMALL && Math.abs(value) < LARGE);
  const numbers = cells.filter((cell) => typeof cell === "number").filter(ordinary);
  const largest = numbers.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  const needed = numbers.reduce((most, value) => Math.max(most, decimalsFor(value, digits)), 0);
  const shared = Math.min(needed, Math.max(digits - magnitude(largest), 0));
  const alike = numbers.every((value) => decimalsFor(value, Math.max(digits - 1, 1)) <= shared);
  // Four figures stay together, so that years look like years.
  const grouped = largest >= 1e4;
  return cells.map((cell) => {
    if (typeof cell !== "number") return String(cell ?? "");
    if (ordinary(cell)) {
      return fixed(cell, alike && !Number.isInteger(cell) ? shared : decimalsFor(cell, digits), grouped);
    }
    if (!Number.isFinite(cell)) return String(cell).replace("Infinity", "∞");
    return cell.toExponential(digits - 1).replace(/\.?0*e\+?/, "e");
  });
}

/** Numbers of up to so many figures are taken to be typed, and not computed. */
const TYPED_DIGITS = 8;

/**
 * The figures that a column needs when nobody has chosen: all those of typed numbers, such as the edge 2001.25, and
 * otherwise `least`, with more if the numbers all start alike.
 */
export function neededDigits(cells: readonly Cell[], least: number): number {
  const numbers = cells.filter((cell) => typeof cell === "number").filter(Number.isFinite);
  const rounded = (value: number, digits: number): number => Number(value.toPrecision(digits));
  // Thirteen figures leave out the rounding of a few sums.
  if (numbers.every((value) => rounded(value, TYPED_DIGITS) === rounded(value, 13))) return TYPED_DIGITS;
  const [low, high] = extent(numbers);
  const common = low < high ? magnitude(Math.max(-low, high)) - magnitude(high - low) - 1 : 0;
  return Math.min(least + Math.max(common, 0), TYPED_DIGITS);
}
