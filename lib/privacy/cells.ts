/** The public cells of a release, which are its groups times its bins, and the cell of each private row. */
import { isList, oneOf, whole } from "../base/checks.ts";
import { InputError, show } from "../base/errors.ts";
import type { Cell } from "../base/tabular.ts";
import type { Region } from "../regions/mod.ts";
import { type Edges, Grid, MOST_BINS } from "./grid.ts";
import { type Guarantee, NEIGHBOURS, type Neighbours } from "./guarantee.ts";
import { type BoundsOptions, limitRows, type PersonOptions, privateList, rangeOf } from "./options.ts";
import { RELEASE_OPTIONS, type ReleaseOptions } from "./options.ts";
import type { Range } from "./trusted/lattice.ts";
import { labelOf } from "./trusted/people.ts";
import type { Statistic } from "./trusted/reach.ts";

/** A column of coordinates or, if `edges` has a list for each axis, a column for each axis. `null` without `edges`. */
export type Positions = ArrayLike<unknown> | null;

/** Options of `releaseCounts`, `releaseTotals` and `releaseMeans`. With no `edges` or `groups`, all rows are one bin. */
export interface ReleaseBinsOptions extends ReleaseOptions, PersonOptions {
  /** The public edges. A bin includes its lower edge. A row outside joins the nearest bin, and a missing one none. */
  edges?: Edges;
  /** Each row's group. A row whose group is not in `groups` joins none. Letter case is ignored. */
  by?: ArrayLike<unknown>;
  /** The groups to release, listed without looking at the data: that a group occurs at all may give a person away. */
  groups?: readonly (string | number | boolean)[];
  /** "add-remove" by default. "replace" doubles the noise. "value" takes positions, groups and people as public. */
  neighbours?: Neighbours;
}

export const BIN_OPTIONS = [...RELEASE_OPTIONS, "edges", "by", "groups", "person", "maxRows", "neighbours"];

/** All of a guarantee but its ε, and the range of the values if there are any. */
export type Terms = Omit<Guarantee, "epsilon" | "private"> & { range?: Range };

/** The checked terms on which a statistic is released. A plan and its release share them. */
export function termsOf(
  statistic: Statistic | "quantile",
  options: Omit<ReleaseBinsOptions, "epsilon"> & Partial<BoundsOptions>,
): Terms {
  const { edges, groups, maxRows } = options;
  const hasEdgesAlone = edges !== undefined && groups === undefined && maxRows === undefined;
  const usual = statistic === "mean" && hasEdgesAlone ? "value" : "add-remove";
  const choices = statistic === "total" || statistic === "mean" ? NEIGHBOURS : NEIGHBOURS.slice(0, -1);
  const neighbours = oneOf(options.neighbours ?? usual, "`neighbours`", choices);
  const range = statistic === "count" ? undefined : rangeOf(options as BoundsOptions);
  if (options.change !== undefined && neighbours !== "value") {
    throw new InputError(
      '`change` limits how a value varies, so it needs `neighbours: "value"`. Add that, or remove it.',
    );
  }
  return {
    mechanism: statistic === "quantile" ? "exponential" : "discrete Laplace",
    delta: 0,
    neighbours,
    change: neighbours === "value" ? range?.change : undefined,
    maxRows: maxRows === undefined ? undefined : whole(maxRows, "`maxRows`"),
    range,
  };
}

/** What a row's group is matched by. */
export function groupKey(entry: unknown): string {
  return labelOf(entry).toLowerCase();
}

function checkGroups(groups: unknown): string[] {
  const names = isList(groups) ? Array.from(groups, labelOf) : [];
  if (names.length === 0 || names.includes("")) {
    throw new InputError(
      `\`groups\` is ${
        show(groups)
      }. List the groups to release, from what is publicly known, with no blank among them.`,
    );
  }
  const seen = new Set<string>();
  for (const name of names) {
    if (seen.has(groupKey(name))) throw new InputError(`\`groups\` has "${name}" twice. List each group once.`);
    seen.add(groupKey(name));
  }
  return names;
}

/** Each group's bins in turn. */
export class Cells {
  readonly grid?: Grid;
  readonly groups?: readonly string[];
  /** The number of bins in each group. */
  readonly bins: number;
  readonly size: number;

  constructor({ edges, groups }: Pick<ReleaseBinsOptions, "edges" | "groups">) {
    this.grid = edges === undefined ? undefined : new Grid(edges);
    this.groups = groups === undefined ? undefined : checkGroups(groups);
    this.bins = this.grid?.size ?? 1;
    this.size = this.bins * (this.groups?.length ?? 1);
    if (this.size > MOST_BINS) {
      throw new InputError(
        `\`edges\` and \`groups\` make ${this.size} bins, and the limit is ${MOST_BINS}. Give fewer.`,
      );
    }
  }

  /** The box and the group of each of these cells. There are no boxes without edges. */
  describe(cells: readonly number[]): { regions: Region[]; group?: string[] } {
    const { grid, groups, bins } = this;
    return {
      regions: grid ? cells.map((cell) => grid.region(cell % bins)) : [],
      group: groups && cells.map((cell) => groups[Math.floor(cell / bins)]),
    };
  }
}

/** Private rows in public cells. */
export interface Sorted {
  cells: Cells;
  /** The rows that take part. */
  rows: number[];
  /** The cell of every row, or −1. */
  cellOf: Int32Array;
}

/** The number of rows in these columns. The message shows no length, since that may be private. */
function commonLength(columns: Record<string, unknown>): number {
  const given = Object.entries(columns).filter(([, column]) => column !== undefined);
  const lengths = given.map(([name, column]) => privateList(column, name).length);
  if (lengths.length === 0) throw new InputError("There is nothing to count. Give positions and `edges`, or `by`.");
  const odd = lengths.findIndex((length) => length !== lengths[0]);
  if (odd < 0) return lengths[0];
  throw new InputError(`${given[0][0]} and ${given[odd][0]} differ in length. Give one of each for each row.`);
}

/**
 * Puts each row in one cell at most, which depends on that row alone, and keeps at most `maxRows` of each person's.
 * `takesPart` leaves rows out, and must look at no other row.
 */
export function sortRows(
  { positions, values, takesPart }: { positions: Positions; values?: unknown; takesPart?: (row: number) => boolean },
  options: ReleaseBinsOptions,
): Sorted {
  const { by, person } = options;
  if (positions !== null && options.edges === undefined) {
    throw new InputError(
      "`edges` is undefined. Give the bins' edges, chosen without looking at the private data, or null as the positions.",
    );
  }
  if ((by === undefined) !== (options.groups === undefined)) {
    throw new InputError("`by` and `groups` go together. Give each row's group, and the public list of the groups.");
  }
  const cells = new Cells(options);
  const columns = cells.grid?.columns(positions) ?? [];
  const length = commonLength({ positions: columns[0], values, "`by`": by, "`person`": person });
  const groupIndex = new Map(cells.groups?.map((name, k) => [groupKey(name), k]));
  const cellOf = new Int32Array(length).fill(-1);
  const placed: number[] = [];
  for (let row = 0; row < length; row++) {
    const bin = cells.grid?.binOf(columns, row) ?? 0;
    const group = by === undefined ? 0 : groupIndex.get(groupKey(by[row]));
    if (bin < 0 || group === undefined || takesPart?.(row) === false) continue;
    cellOf[row] = group * cells.bins + bin;
    placed.push(row);
  }
  return { cells, cellOf, rows: limitRows(placed, options) };
}

/** The sum of a whole number for each row, in each cell. */
export function sumsOf({ cells, rows, cellOf }: Sorted, term: (row: number) => bigint): bigint[] {
  const sums = Array<bigint>(cells.size).fill(0n);
  for (const row of rows) sums[cellOf[row]] += term(row);
  return sums;
}

/** The columns that name released cells in a table, and their entries for the ith. */
export function cellColumns(
  regions: readonly Region[],
  group?: readonly string[],
): { columns: string[]; entries(i: number): Cell[] } {
  const axes = regions[0]?.low.map((_, k, all) => all.length > 1 ? String(k + 1) : "") ?? [];
  return {
    columns: [...group ? ["group"] : [], ...axes.flatMap((axis) => [`from${axis}`, `to${axis}`])],
    entries: (i) => [...group ? [group[i]] : [], ...axes.flatMap((_, k) => [regions[i].low[k], regions[i].high[k]])],
  };
}
