/** Summaries of lists of numbers. */

type List = ArrayLike<number>;

export function sum(values: List): number {
  let total = 0;
  for (let i = 0; i < values.length; i++) total += values[i];
  return total;
}

export function average(values: List): number {
  return sum(values) / values.length;
}

export function dot(a: List, b: List): number {
  let total = 0;
  for (let i = 0; i < a.length; i++) total += a[i] * b[i];
  return total;
}

/** The unbiased variance, or zero for fewer than two values. */
export function variance(values: List): number {
  const centre = average(values);
  let squares = 0;
  for (let i = 0; i < values.length; i++) squares += (values[i] - centre) ** 2;
  return values.length > 1 ? squares / (values.length - 1) : 0;
}

/** The least and the greatest value. Unlike `Math.min(...values)`, it takes lists of any length. */
export function extent(values: List): [number, number] {
  let low = Infinity, high = -Infinity;
  for (let i = 0; i < values.length; i++) {
    low = Math.min(low, values[i]);
    high = Math.max(high, values[i]);
  }
  return [low, high];
}

/** Quantiles by linear interpolation between order statistics (type 7 of Hyndman and Fan). */
export function quantiles(values: List, levels: readonly number[]): number[] {
  const sorted = new Float64Array(values).sort();
  return levels.map((level) => {
    const place = level * (sorted.length - 1), below = Math.floor(place);
    return place === below ? sorted[below] : sorted[below] + (place - below) * (sorted[below + 1] - sorted[below]);
  });
}

export function median(values: List): number {
  return quantiles(values, [0.5])[0];
}

/** `count` evenly spaced numbers from `from` to `to`, both included. */
export function linspace(from: number, to: number, count: number): number[] {
  return Array.from(
    { length: count },
    (_, i) => i > 0 && i === count - 1 ? to : from + (to - from) * i / (count - 1 || 1),
  );
}

/** `count` numbers from `from` to `to` in equal ratios. */
export function logspace(from: number, to: number, count: number): number[] {
  return linspace(Math.log(from), Math.log(to), count).map(Math.exp);
}
