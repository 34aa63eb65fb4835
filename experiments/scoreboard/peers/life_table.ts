/** The years lived in a first band by those who die in it. Most infants who die do so in their first weeks. */
const INFANT_YEARS = 0.1;

/**
 * Life expectancy at birth from a life table (Chiang, 1984) of bands that start at `from`. Those who die in a band live
 * half of it, but for the first. The last is open, and its people live for the inverse of its death rate.
 */
export function lifeExpectancy(from: number[], deaths: number[], exposure: number[]): number {
  const last = from.length - 1;
  let alive = 1;
  let years = 0;
  for (let i = 0; i < last; i++) {
    const width = from[i + 1] - from[i];
    const rate = deaths[i] / exposure[i];
    const lived = i === 0 ? INFANT_YEARS * width : width / 2;
    const dying = alive * Math.min(1, width * rate / (1 + (width - lived) * rate));
    alive -= dying;
    years += alive * width + dying * lived;
  }
  return years + alive * exposure[last] / deaths[last];
}
