import { finite, knownOptions, nonNegative } from "../../lib/base/checks.ts";
import { InputError, show } from "../../lib/base/errors.ts";
import { type Table, table } from "../../lib/display/mod.ts";
import type { Comparison } from "./types.ts";

/** The verdicts, in the order in which they are counted. */
export const VERDICTS = ["matches", "differs", "not comparable"] as const;

/** A comparison with its verdict. */
export interface Judged {
  quantity: string;
  /** The published figure, or the target where there is none. */
  published: number;
  /** Set when `published` is a target. */
  bound?: "at most" | "at least";
  ours: number;
  verdict: typeof VERDICTS[number];
  note: string;
  timing: boolean;
}

const FIELDS = "quantity published ours tolerance atMost atLeast note data comparable timing".split(" ");

/** Drops the digits that arithmetic adds, as in 0.07 × 100. */
const tidy = (value: number): number => Number(value.toPrecision(12));

/** Whether our figure meets its rule, and the rule in words. */
function applyRule(comparison: Comparison): Pick<Judged, "published" | "bound"> & { met: boolean; rule: string } {
  const of = (field: string): string => `"${field}" of the comparison "${comparison.quantity}"`;
  const ours = finite(comparison.ours, of("ours"));
  const given = comparison as { published?: number; tolerance?: object; atMost?: number; atLeast?: number };
  const rules = (["tolerance", "atMost", "atLeast"] as const).filter((key) => given[key] !== undefined);
  if (rules.length !== 1) {
    throw new InputError(
      `The comparison "${comparison.quantity}" has ${rules.length} rules. Give one of tolerance, atMost and atLeast.`,
    );
  }
  if (rules[0] !== "tolerance") {
    const target = finite(given[rules[0]], of(rules[0])), bound = rules[0] === "atMost" ? "at most" : "at least";
    return {
      ...given.published === undefined
        ? { published: target, bound }
        : { published: finite(given.published, of("published")) },
      met: bound === "at most" ? ours <= target : ours >= target,
      rule: `Target: ${bound} ${tidy(target)}.`,
    };
  }
  const published = finite(given.published, of("published"));
  const [[kind, size] = [], ...others] = Object.entries(given.tolerance ?? {});
  if (others.length || (kind !== "absolute" && kind !== "relative")) {
    throw new InputError(`${of("tolerance")} is ${show(given.tolerance)}. Give { absolute } or { relative }.`);
  }
  const allowed = nonNegative(size, of("tolerance")) * (kind === "relative" ? Math.abs(published) : 1);
  return {
    published,
    // The subtraction's own rounding must not decide a case that lies exactly on the edge.
    met: Math.abs(ours - published) <= allowed + Number.EPSILON * Math.abs(published),
    rule: `Tolerance: ±${kind === "relative" ? `${tidy(100 * size)}%` : tidy(size)}.`,
  };
}

/** Computes a comparison's verdict. `standIns` names the data sets behind it that were simulated for want of the real. */
export function judge(comparison: Comparison, standIns: readonly string[]): Judged {
  knownOptions(comparison, "compare", FIELDS);
  const { quantity, ours, note, comparable = true, timing = false } = comparison;
  if (typeof quantity !== "string" || !quantity.trim()) {
    throw new InputError(`A comparison's quantity is ${show(quantity)}. Say in words what is compared.`);
  }
  const { met, rule, ...target } = applyRule(comparison);
  const verdict = standIns.length || !comparable ? "not comparable" : met ? "matches" : "differs";
  const unexplained = !comparable
    ? "Ours is from other data or settings."
    : verdict === "differs"
    ? "The cause is not known."
    : "";
  const sentences = [
    standIns.length ? `Ours is from a simulated stand-in for ${standIns.join(", ")}.` : "",
    note?.trim().replace(/(?<![.!?])(?<=.)$/, ".") || unexplained,
    comparison.data === "synthetic" ? "Data simulated by design." : "",
    timing ? "A timing, which varies with the machine and the run." : "",
    rule,
  ];
  return { quantity, ...target, ours, verdict, note: sentences.filter(Boolean).join(" "), timing };
}

/** Comparisons in the columns of `comparison.csv`. */
export function comparisonTable(comparisons: readonly Judged[]): Table {
  const columns = ["quantity", "published", "ours", "verdict", "note"] as const;
  return table({ columns, rows: comparisons.map((row) => columns.map((column) => row[column])) });
}

/** The verdicts counted, as in "3 match, 1 differs". */
export function tally(comparisons: readonly Judged[]): string {
  const plurals = { "matches": "match", "differs": "differ", "not comparable": "not comparable" };
  const counts = VERDICTS.flatMap((verdict) => {
    const count = comparisons.filter((row) => row.verdict === verdict).length;
    return count ? [`${count} ${count === 1 ? verdict : plurals[verdict]}`] : [];
  });
  return counts.join(", ") || "no comparisons";
}
