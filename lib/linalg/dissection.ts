/**
 * Nested dissection (George, 1973) for M = Aᵀ A with A sparse. The unknowns are halved by their places, the few that tie
 * the halves together are set aside as a separator, and each half is dissected again. Eliminating the separators last
 * keeps the Cholesky factor sparse.
 */
import { extent } from "../math/statistics.ts";
import type { Sums } from "./sums.ts";

/** One dense block of the factor. */
export interface Front {
  /** The unknowns that it eliminates. */
  own: Int32Array;
  /** The unknowns, eliminated later, that those are tied to. */
  border: Int32Array;
  /** The rows of A that enter here. */
  rows: number[];
  /** The fronts just before it whose borders it takes over. */
  children: Front[];
}

/** A part of up to so many unknowns is eliminated as one dense block. */
const LEAF = 48;
const [ASIDE, LEFT, RIGHT] = [0, 1, 2];

/**
 * The fronts, in an order of elimination.
 *
 * @param places The unknowns' coordinates, axis by axis. NaN marks one that is tied to everything, such as a trend.
 */
export function dissect({ count, start, cell }: Sums, places: readonly Float64Array[]): Front[] {
  const size = places[0].length;
  const degree = new Int32Array(size);
  for (const j of cell) degree[j]++;
  const side = new Uint8Array(size);
  const seen = new Int32Array(size).fill(-1);
  const fronts: Front[] = [];

  /** Sets aside whichever side of a row costs less. An unknown that is in many rows settles many at once. */
  function separate(row: number): void {
    const costs = [0, 0, 0];
    for (let p = start[row]; p < start[row + 1]; p++) costs[side[cell[p]]] += 1 / degree[cell[p]];
    if (costs[LEFT] === 0 || costs[RIGHT] === 0) return;
    const cheaper = costs[LEFT] <= costs[RIGHT] ? LEFT : RIGHT;
    for (let p = start[row]; p < start[row + 1]; p++) if (side[cell[p]] === cheaper) side[cell[p]] = ASIDE;
  }

  function sideOf(row: number): number {
    for (let p = start[row]; p < start[row + 1]; p++) if (side[cell[p]] !== ASIDE) return side[cell[p]];
    return ASIDE;
  }

  function close(own: number[], rows: number[], children: Front[]): Front {
    const border: number[] = [];
    const note = (j: number): void => {
      if (seen[j] !== fronts.length) border.push(j);
      seen[j] = fronts.length;
    };
    for (const j of own) seen[j] = fronts.length;
    for (const child of children) child.border.forEach(note);
    for (const row of rows) for (let p = start[row]; p < start[row + 1]; p++) note(cell[p]);
    fronts.push({ own: Int32Array.from(own), border: Int32Array.from(border), rows, children });
    return fronts.at(-1)!;
  }

  function build(unknowns: number[], rows: number[]): Front {
    const placed = unknowns.filter((j) => !Number.isNaN(places[0][j]));
    if (placed.length <= LEAF) return close(unknowns, rows, []);
    const widths = places.map((axis) => extent(placed.map((j) => axis[j]))).map(([low, high]) => high - low);
    const axis = places[widths.indexOf(Math.max(...widths))];
    placed.sort((a, b) => axis[a] - axis[b]).forEach((j, rank) => side[j] = rank < placed.length / 2 ? LEFT : RIGHT);
    rows.forEach(separate);
    const parts = [ASIDE, LEFT, RIGHT].map(() => ({ unknowns: [] as number[], rows: [] as number[] }));
    for (const j of unknowns) parts[side[j]].unknowns.push(j);
    for (const row of rows) parts[sideOf(row)].rows.push(row);
    for (const j of placed) side[j] = ASIDE;
    const halves = [parts[LEFT], parts[RIGHT]].filter((half) => half.unknowns.length > 0);
    return close(parts[ASIDE].unknowns, parts[ASIDE].rows, halves.map((half) => build(half.unknowns, half.rows)));
  }

  build(Array.from(degree.keys()), Array.from({ length: count }, (_, row) => row));
  return fronts;
}
