/** Bounds each person's part in a release. */
import { below, type Words } from "./samplers.ts";

/** A private entry as a label: its text, or "" if it has none. Never throws. */
export function labelOf(entry: unknown): string {
  if (typeof entry === "string") return entry.trim().normalize();
  return typeof entry === "bigint" || typeof entry === "boolean" || Number.isFinite(entry) ? String(entry) : "";
}

/**
 * Of these rows, at most `most` for each person, drawn uniformly (reservoir sampling), in rising order. A person is the
 * rows that share a label. A row with no label is left out, since it could be anyone's.
 *
 * Claim: if a mechanism is private when up to `most` rows are added, removed or changed, then on the kept rows it is as
 * private when one person is. Proof: the law of a person's kept rows depends on that person's rows alone, and people
 * are independent. So on two neighbours the draws can be paired in such a way that everyone else keeps the same rows.
 * For each such pair of draws the kept rows differ in that person's alone, who has at most `most` on either side, and
 * P(S) ≤ e^ε P′(S) + δ. The average over the draws keeps that. Where only values differ, `rows` must owe nothing to the
 * values; that person then keeps the same rows on both sides too.
 */
export function keptRows(rows: readonly number[], people: ArrayLike<unknown>, most: number, words: Words): number[] {
  const reservoirs = new Map<string, { seen: number; kept: number[] }>();
  for (const row of rows) {
    const person = labelOf(people[row]);
    if (person === "") continue;
    const own = reservoirs.get(person) ?? { seen: 0, kept: [] };
    reservoirs.set(person, own);
    own.seen++;
    const place = own.seen <= most ? own.seen - 1 : Number(below(BigInt(own.seen), words));
    if (place < most) own.kept[place] = row;
  }
  return [...reservoirs.values()].flatMap(({ kept }) => kept).sort((a, b) => a - b);
}
