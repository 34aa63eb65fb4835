/** The cycles of the calendar on a series' cells, and the split of an indicator into its trend, its seasons and the rest. */
import { addScaled, times, vector } from "../../linalg/mod.ts";
import { averageOverSums, gather } from "../../linalg/sums.ts";
import { YEAR } from "../../math/calendar.ts";
import { average, dot, median, variance } from "../../math/statistics.ts";
import type { Frame } from "../layout.ts";
import { timeUnitOf } from "./calendar.ts";

/** A sine or a cosine at the cells' centres. */
export interface Wave {
  name: string;
  /** The length of its cycle, and how many times it repeats within that. */
  period: number;
  harmonic: number;
  /** Whether the source bins show it. */
  isSeen: boolean;
  values: Float64Array;
}

/** Six harmonics give any pattern of twelve months. Each costs a column of memory, so the longest series get fewer. */
const HARMONICS = { most: 6, few: 3, fewFromCells: 100_000 };
/** The source bins show a wave if their means keep this share of its variance. */
const SEEN = 0.25;
/** A cycle of more bins than this is plain in the table, and needs no term of its own. */
const MOST_BINS_IN_CYCLE = 13;

/** A profile's mean over each source bin. */
export function inBins({ sums, cells: { volume } }: Frame, profile: Float64Array): Float64Array {
  const widths = gather(sums, volume);
  return gather(sums, times(profile, volume)).map((total, i) => total / widths[i]);
}

/** The lengths of the cycles by name, longest first. With no calendar to go by, a pattern may repeat with the bins. */
function periodsOf({ bins, binWidth }: Frame): Record<string, number> {
  const unit = timeUnitOf(bins);
  if (!unit) return { bin: binWidth };
  return unit === "days" ? { year: YEAR.days, week: 7, day: 1 } : { year: YEAR[unit] };
}

/** How many harmonics of a cycle cells of some width can show. Months differ, so twelve typical ones are not quite a year. */
function harmonicsIn(period: number, width: number): number {
  return Math.floor(1.05 * period / width / 2);
}

/** The cycles that are longer than two cells, and not many bins long. */
export function periodsShown(frame: Frame): [name: string, period: number][] {
  const width = median(frame.cells.volume);
  return Object.entries(periodsOf(frame))
    .filter(([, period]) => harmonicsIn(period, width) > 0 && period <= MOST_BINS_IN_CYCLE * frame.binWidth);
}

/** The harmonics of each cycle that the cells are fine enough to show. */
export function wavesOf(frame: Frame): Wave[] {
  const { centres, cells, low } = frame;
  const most = centres.length < HARMONICS.fewFromCells ? HARMONICS.most : HARMONICS.few;
  const width = median(cells.volume);
  const waves: Wave[] = [];
  for (const [cycle, period] of periodsShown(frame)) {
    const count = Math.min(most, harmonicsIn(period, width));
    for (let harmonic = 1; harmonic <= count; harmonic++) {
      for (const wave of [Math.cos, Math.sin]) {
        const values = centres.map((x) => wave(2 * Math.PI * harmonic * (x - low) / period));
        // At two cells to a wave, one of the pair is zero at every centre.
        if (dot(values, values) < 0.05 * values.length) continue;
        const isSeen = variance(inBins(frame, values)) > SEEN * variance(values);
        waves.push({ name: `${cycle}, ${wave.name} ${harmonic}`, period, harmonic, isSeen, values });
      }
    }
  }
  return waves;
}

/** The mean over a window about each cell. Near an end the window stays whole, so that it still spans a cycle. */
function movingAverage(values: Float64Array, { cuts, centres, cells, low, span }: Frame, window: number): Float64Array {
  const length = Math.min(window, span);
  const running = new Float64Array(cuts.length);
  values.forEach((value, j) => running[j + 1] = running[j] + value * cells.volume[j]);
  const integralsTo = (offset: number): Float64Array => {
    let j = 0;
    return centres.map((x) => {
      const end = Math.min(Math.max(x - length / 2, low), low + span - length) + offset;
      while (j < values.length - 1 && cuts[j + 1] < end) j++;
      return running[j] + values[j] * (end - cuts[j]);
    });
  };
  const starts = integralsTo(0);
  return integralsTo(length).map((end, j) => (end - starts[j]) / length);
}

/** The parts of a profile, which add up to its departure from its mean. */
export interface Bands {
  /** What the source bins can see. */
  broad: Float64Array;
  season: Float64Array;
  /** Whether the source bins show some of the season. */
  isSeasonSeen: boolean;
  irregular: Float64Array;
}

/** The classical decomposition by moving averages. */
export function bandsOf(profile: Float64Array, frame: Frame, waves: readonly Wave[]): Bands {
  const { volume } = frame.cells;
  const level = dot(profile, volume) / frame.span;
  const rest = profile.map((value) => value - level);
  const season = new Float64Array(rest.length);
  for (const period of new Set(waves.map((wave) => wave.period))) {
    const trend = movingAverage(rest, frame, period);
    const swings = vector(rest.length, (j) => rest[j] - trend[j]);
    for (const { values } of waves.filter((wave) => wave.period === period)) {
      const weighted = times(values, volume);
      const size = dot(swings, weighted) / dot(values, weighted);
      addScaled(season, size, values);
      for (const part of [rest, swings]) addScaled(part, -size, values);
    }
  }
  const broad = movingAverage(rest, frame, frame.binWidth);
  const isSeasonSeen = waves.some(({ isSeen }) => isSeen);
  return { broad, season, isSeasonSeen, irregular: rest.map((value, j) => value - broad[j]) };
}

/** The standard deviation of the season in the source bins' heights, if they show one. */
export function seasonShown(heights: Float64Array, frame: Frame, waves: readonly Wave[]): number {
  const seen = waves.filter(({ isSeen }) => isSeen);
  if (seen.length === 0) return 0;
  const steps = averageOverSums(frame.sums, heights, frame.centres.length, average(heights));
  return Math.sqrt(variance(bandsOf(steps, frame, seen).season));
}
