/** The options that releases share. Every check here is of public things alone. */
import { isList, positive, whole } from "../base/checks.ts";
import { InputError, show } from "../base/errors.ts";
import { Random } from "../math/random.ts";
import { checkGuarantee, type Guarantee } from "./guarantee.ts";
import { Ledger } from "./ledger.ts";
import type { Range } from "./trusted/lattice.ts";
import type { Spending } from "./trusted/mechanisms.ts";
import { keptRows } from "./trusted/people.ts";
import { type Words, wordsFrom } from "./trusted/samplers.ts";

/** Options of every release. */
export interface ReleaseOptions {
  /** The privacy loss. Less is more private, and noisier. */
  epsilon: number;
  /** Is charged for the release, and refuses it if that would overspend. */
  ledger?: Ledger;
  /** What the ledger calls the release. */
  label?: string;
  /** For experiments only: makes the noise repeatable, and marks the release as not private. */
  random?: Random;
}

/** What must be known of private values without looking at them. */
export interface BoundsOptions {
  /** The least and the greatest possible value. Others are clamped, and a missing or infinite one becomes the middle. */
  bounds: readonly [number, number];
  /** The most that one person can change a value, such as 1 for a count. By default, from one bound to the other. */
  change?: number;
}

/** For people who have several rows. Without these, a release protects a row. */
export interface PersonOptions {
  /** Whose each row is: a name or a number, written alike in all of a person's rows. A row without one is left out. */
  person?: ArrayLike<unknown>;
  /** The most rows of one person that are used, drawn at random if they have more. The noise grows in proportion. */
  maxRows?: number;
}

export const RELEASE_OPTIONS: readonly string[] = ["epsilon", "ledger", "label", "random"];

export function rangeOf({ bounds, change }: BoundsOptions): Range {
  const [low, high] = isList(bounds) && bounds.length === 2 ? bounds : [NaN, NaN];
  if (![low, high].every(Number.isFinite) || !(low < high)) {
    throw new InputError(
      `\`bounds\` is ${
        show(bounds)
      }. Give the least and the greatest value, from what is publicly known, not from the private values.`,
    );
  }
  const limited = Math.min(high - low, change === undefined ? Infinity : positive(change, "`change`"));
  if (limited < 1e-40 || Math.max(-low, high) > 1e40) {
    throw new InputError("`bounds` or `change` is too extreme. Use units that bring them between 1e-40 and 1e40.");
  }
  return { low, high, change: limited };
}

/** Returns `value` if it is a list. The message shows nothing of it. */
export function privateList(value: unknown, name: string): ArrayLike<unknown> {
  if (isList(value)) return value;
  throw new InputError(`${name} is not an array. Give an array with one entry for each row.`);
}

/** Private values at public positions, whose number is therefore public. */
export function valuesAt(values: unknown, positions: number): ArrayLike<unknown> {
  const list = privateList(values, "values");
  if (list.length === positions) return list;
  throw new InputError(`There are ${positions} measurements but ${list.length} values. Give one value for each.`);
}

function wordsOf(random: unknown): Words {
  if (random === undefined || random instanceof Random) return wordsFrom(random);
  throw new InputError(`\`random\` is ${show(random)}. Leave it out for a private release, or give new Random(seed).`);
}

/** Those of these rows that may be used: all, or at most `maxRows` of each person's. */
export function limitRows(rows: number[], { person, maxRows, random }: PersonOptions & { random?: Random }): number[] {
  if (person === undefined && maxRows === undefined) return rows;
  if (person === undefined || maxRows === undefined) {
    throw new InputError(
      "`person` and `maxRows` go together. Say whose each row is, and how many rows of one person may be used.",
    );
  }
  return keptRows(rows, privateList(person, "`person`"), whole(maxRows, "`maxRows`"), wordsOf(random));
}

/** Charges the ledger, and gives the guarantee with the means to draw its noise. Call it once all checks have passed. */
export function spend(
  terms: Omit<Guarantee, "epsilon" | "private">,
  { epsilon, ledger, label, random }: ReleaseOptions,
): Spending & { guarantee: Guarantee } {
  const words = wordsOf(random);
  if (ledger !== undefined && !(ledger instanceof Ledger)) {
    throw new InputError(
      `\`ledger\` is ${show(ledger)}. Give new Ledger({ epsilon, delta }), or ledgerFromJSON(text).`,
    );
  }
  const guarantee = checkGuarantee({ ...terms, epsilon, private: !random });
  ledger?.charge(guarantee, label);
  return { guarantee, epsilon: guarantee.epsilon, delta: guarantee.delta, words };
}
