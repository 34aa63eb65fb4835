/** `count` numbers from `start`, `step` apart. */
export function sequence(count: number, start = 0, step = 1): number[] {
  return Array.from({ length: count }, (_, i) => start + i * step);
}

/** A Gaussian bump of height 1. */
export function bump(x: number, centre: number, width: number): number {
  return Math.exp(-(((x - centre) / width) ** 2) / 2);
}

/** A smooth step from 0 to 1. */
export function rise(x: number, centre: number, width: number): number {
  return 1 / (1 + Math.exp((centre - x) / width));
}

/** Rounds as a published table would. */
export function rounded(x: number, decimals: number): number {
  return Number(x.toFixed(decimals));
}
