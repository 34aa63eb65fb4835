/** What a release promises, and how it says so. */
import { type Caveat, CAVEATS, withCaveats } from "../base/caveats.ts";
import { finite, nonNegative, oneOf, positive, whole } from "../base/checks.ts";
import { InputError, show } from "../base/errors.ts";
import type { TableData } from "../base/tabular.ts";

export const MECHANISMS = ["discrete Laplace", "Gaussian", "cloaking", "exponential"] as const;

/** From the strongest protection to the weakest. */
export const NEIGHBOURS = ["add-remove", "replace", "value"] as const;

/**
 * The data sets that a release makes hard to tell apart: those where one row is added or removed, where one row is
 * replaced by another, or where one row's value changes and its position, which is public, does not.
 */
export type Neighbours = typeof NEIGHBOURS[number];

/** The promise of (ε, δ)-differential privacy that a release carries. */
export interface Guarantee {
  readonly epsilon: number;
  readonly delta: number;
  readonly mechanism: typeof MECHANISMS[number];
  readonly neighbours: Neighbours;
  /** For neighbours that differ in a value, the largest difference that is hidden. */
  readonly change?: number;
  /** If present, the neighbours differ in all the rows of one person, of which at most this many were used. */
  readonly maxRows?: number;
  /** False if the noise came from a seeded generator. Nothing is then promised. */
  readonly private: boolean;
}

export const NOT_PRIVATE = CAVEATS["not private"];

/** Returns `value` if it can be the ε of a release. */
export function checkEpsilon(value: unknown): number {
  if (positive(value, "`epsilon`") >= 1e-12 && (value as number) <= 1e12) return value as number;
  throw new InputError(`\`epsilon\` is ${value}. Give a number from 1e-12 to 1e12, such as 1.`);
}

/** A checked copy that cannot be altered. */
export function checkGuarantee(given: Guarantee): Guarantee {
  if (typeof given?.private !== "boolean" || nonNegative(given.delta, "delta") >= 1) {
    throw new InputError(`${show(given)} is not a guarantee. Give the guarantee of a release.`);
  }
  return Object.freeze({
    epsilon: checkEpsilon(given.epsilon),
    delta: given.delta,
    mechanism: oneOf(given.mechanism, "mechanism", MECHANISMS),
    neighbours: oneOf(given.neighbours, "neighbours", NEIGHBOURS),
    ...given.change !== undefined && { change: finite(given.change, "change") },
    ...given.maxRows !== undefined && { maxRows: whole(given.maxRows, "`maxRows`") },
    private: given.private,
  });
}

/** What is hidden, to follow "when". */
export function describeNeighbours(neighbours: Neighbours, unit: "row" | "person", change?: number | string): string {
  const isRow = unit === "row";
  const subject = isRow ? "one row is" : "one person, with all their rows, is";
  if (neighbours === "add-remove") return `${subject} added or removed`;
  if (neighbours === "replace") {
    return `${subject} replaced. The number of ${isRow ? "rows" : "people"} is not protected`;
  }
  const most = typeof change === "number" ? Number(change.toPrecision(12)) : change;
  const limit = most === undefined ? "" : ` by at most ${most}`;
  if (isRow) return `one row's value changes${limit}. The rows' positions and number are not protected`;
  return `each of one person's values changes${limit}. The rows' positions, number and owners are not protected`;
}

export const ROWS_ONLY = "It protects a row: a person with several rows is protected less.";

/** A guarantee in words. */
export function describe(guarantee: Guarantee): string {
  const { epsilon, delta, mechanism, neighbours, change, maxRows } = guarantee;
  const terms = `ε = ${epsilon}, δ = ${delta} (${mechanism} mechanism)`;
  if (!guarantee.private) return `${NOT_PRIVATE} It is scaled for ${terms}.`;
  const hidden = describeNeighbours(neighbours, maxRows ? "person" : "row", change);
  const unit = maxRows ? `It uses at most ${maxRows} of each person's rows.` : ROWS_ONLY;
  return `Differentially private with ${terms}, when ${hidden}. ${unit}`;
}

/** The largest δ in common use. */
const USUAL_DELTA = 1e-5;
/** δ × rows is about the chance that somebody's row is given away. From this chance on, it earns a warning. */
const NOTABLE_CHANCE = 0.1;

/**
 * A warning if δ is large for a guarantee, or nothing. Publishing each row whole with probability δ is (0, δ)-private,
 * so δ must be well below 1 ÷ the rows. Give `rows` only if their number is public.
 */
export function warnOfDelta(delta: number, { name = "δ", rows = 0 }: { name?: string; rows?: number } = {}): string[] {
  if (delta <= USUAL_DELTA && delta * rows < NOTABLE_CHANCE) return [];
  const among = rows ? ` on ${rows.toLocaleString("en")} rows` : "";
  return [
    `Warning: ${name} = ${delta} is large for a guarantee${among}, which would hold even if one row in ` +
    `${Math.round(1 / delta).toLocaleString("en")} were published whole. Keep δ well below 1 ÷ the rows.`,
  ];
}

/** What a release with this guarantee passes on to all that is made from it. */
export function caveatsUnder(guarantee: Guarantee): Caveat[] {
  return guarantee.private ? [] : ["not private"];
}

/** A table with its guarantee as a note. */
export function withGuarantee(data: TableData, guarantee: Guarantee): TableData {
  const warnings = guarantee.private ? warnOfDelta(guarantee.delta) : [];
  const notes = [describe(guarantee), ...warnings, ...(data.notes ?? []).filter((note) => note !== NOT_PRIVATE)];
  return withCaveats({ ...data, notes }, caveatsUnder(guarantee));
}
