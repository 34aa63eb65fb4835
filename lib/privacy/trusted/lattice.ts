/** How private values and budgets become integers. */

/** What is public about the private values. */
export interface Range {
  low: number;
  high: number;
  /** The most that one person can change a value: `high − low`, or less. */
  change: number;
}

/** A private entry as a number. Whatever is not a finite number, or the text of one, is missing: NaN. Never throws. */
export function numberOf(entry: unknown): number {
  const readable = typeof entry === "number" || typeof entry === "bigint" || typeof entry === "string" && entry.trim();
  const value = readable ? Number(entry) : NaN;
  return Number.isFinite(value) ? value : NaN;
}

/** A private entry within the bounds. A missing one becomes their middle. */
export function clamped(entry: unknown, { low, high }: Range): number {
  const value = numberOf(entry);
  return Math.min(high, Math.max(low, Number.isNaN(value) ? (low + high) / 2 : value));
}

/** A power of two that divides `size` into some 2³² steps. To divide by a power of two is exact. */
export function stepFor(size: number): number {
  return 2 ** (Math.floor(Math.log2(size)) - 32);
}

/** The whole steps in a number. It never decreases as the number grows. */
export function stepsIn(value: number, step: number): bigint {
  return BigInt(Math.floor(value / step));
}

/** The integers that stand for private values. */
export interface Lattice {
  step: number;
  of(entry: unknown): bigint;
  /** The most by which one person can change `of`. */
  reach: bigint;
  /** The greatest size of `of`. */
  largest: bigint;
  /** The least and the greatest value of `of`. */
  low: bigint;
  high: bigint;
}

/**
 * `of` lies between the steps in the two bounds, since it is monotone. Values within `change` of each other round to
 * integers that differ by at most the steps in `change` and one. One more forgives a `change` that was itself rounded.
 */
export function latticeFor(range: Range): Lattice {
  const step = stepFor(range.change);
  const low = stepsIn(range.low, step);
  const high = stepsIn(range.high, step);
  const limited = stepsIn(range.change, step) + 2n;
  return {
    step,
    low,
    high,
    of: (entry) => stepsIn(clamped(entry, range), step),
    reach: limited < high - low ? limited : high - low,
    largest: high > -low ? high : -low,
  };
}

/** A number as it is printed, as a fraction: 0.1 is one tenth. Samplers and ledgers both take ε to mean this. */
export function fractionOf(value: number): [top: bigint, bottom: bigint] {
  const [mantissa, exponent] = value.toExponential().split("e"), digits = mantissa.replace(".", "");
  const power = Number(exponent) - digits.length + 1;
  return [BigInt(digits) * 10n ** BigInt(Math.max(power, 0)), 10n ** BigInt(Math.max(-power, 0))];
}
