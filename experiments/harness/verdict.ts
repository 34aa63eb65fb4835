import { finite, knownOptions, nonNegative } from "../../lib/base/checks.ts";
import { InputError, show } from "../../lib/base/errors.ts";
import { type Table, table } from "../../lib/display/mod.ts";
import type { Comparison } from "./types.ts";

/** The verdicts, in the order in which they are counted, each with its words after a count of one and of several. */
const COUNTED = {
  "matches": ["matches", "match"],
  "differs": ["differs", "differ"],
  "meets target": ["target met", "targets met"],
  "misses target": ["target missed", "targets missed"],
  "inconclusive": ["inconclusive", "inconclusive"],
  "needs --full": ["needs --full", "need --full"],
  "not comparable": ["on other data", "on other data"],
};

export type Verdict = keyof typeof COUNTED;

/** A comparison with its verdict. */
export interface Judged {
  quantity: string;
  /** Null where we have only a target of our own. */
  published: number | null;
  target?: { bound: "at most" | "at least"; value: number };
  /** Null where the quick size cannot show it. */
  ours: number | null;
  verdict: Verdict;
  note: string;
  timing: boolean;
}

/** What a rule makes of our figure, and the rule in words. */
interface Ruling extends Pick<Judged, "published" | "target" | "verdict"> {
  rule: string;
}

const FIELDS = "quantity published ours tolerance atMost atLeast chance note data comparable needsFull timing".split(
  " ",
);

/** As shares of a published figure: a gap that no reader would call a difference, and one that none would call a match. */
const NEGLIGIBLE_GAP = 0.01;
const PLAIN_GAP = 0.25;

/** Drops the digits that arithmetic adds, as in 0.07 × 100. */
const tidy = (value: number): number => Number(value.toPrecision(12));

const fieldOf = ({ quantity }: Comparison, field: string): string => `"${field}" of the comparison "${quantity}"`;

function againstTarget(comparison: Comparison, key: "atMost" | "atLeast", chance: number): Ruling {
  const value = finite(Reflect.get(comparison, key), fieldOf(comparison, key));
  const published = comparison.published === undefined
    ? null
    : finite(comparison.published, fieldOf(comparison, "published"));
  const bound = key === "atMost" ? "at most" : "at least";
  const shortfall = key === "atMost" ? comparison.ours - value : value - comparison.ours;
  const verdict = shortfall <= 0 ? "meets target" : shortfall <= chance ? "inconclusive" : "misses target";
  return { published, target: { bound, value }, verdict, rule: `Target: ${bound} ${tidy(value)}.` };
}

function againstPublished(comparison: Comparison, chance: number): Ruling {
  const published = finite(comparison.published, fieldOf(comparison, "published"));
  const tolerance = Reflect.get(comparison, "tolerance");
  const [[kind, given] = [], ...others] = Object.entries(tolerance ?? {});
  if (others.length || (kind !== "absolute" && kind !== "relative")) {
    throw new InputError(
      `${fieldOf(comparison, "tolerance")} is ${show(tolerance)}. Give { absolute } or { relative }.`,
    );
  }
  const size = nonNegative(given, fieldOf(comparison, "tolerance"));
  const scale = Math.abs(published);
  const stated = kind === "relative" ? size * scale : size;
  // A tolerance of zero asks for equality, as of a count.
  const allowed = stated && Math.max(stated, NEGLIGIBLE_GAP * scale);
  const words = allowed > stated
    ? `${100 * NEGLIGIBLE_GAP}%`
    : kind === "relative"
    ? `${tidy(100 * size)}%`
    : tidy(size);
  // The subtraction's own rounding must not decide a case that lies exactly on the edge.
  const gap = Math.abs(comparison.ours - published) - Number.EPSILON * scale;
  const close = gap <= allowed && (published === 0 || gap <= PLAIN_GAP * scale);
  const verdict = close ? "matches" : gap <= allowed + chance ? "inconclusive" : "differs";
  return { published, verdict, rule: `Tolerance: ±${words}.` };
}

function applyRule(comparison: Comparison): Ruling {
  finite(comparison.ours, fieldOf(comparison, "ours"));
  const chance = nonNegative(comparison.chance ?? 0, fieldOf(comparison, "chance"));
  const rules = (["tolerance", "atMost", "atLeast"] as const).filter((key) =>
    Reflect.get(comparison, key) !== undefined
  );
  if (rules.length !== 1) {
    throw new InputError(
      `The comparison "${comparison.quantity}" has ${rules.length} rules. Give one of tolerance, atMost and atLeast.`,
    );
  }
  const ruling = rules[0] === "tolerance"
    ? againstPublished(comparison, chance)
    : againstTarget(comparison, rules[0], chance);
  if (!chance) return ruling;
  return { ...ruling, rule: `${ruling.rule} Chance alone could add ±${Number(chance.toPrecision(2))}.` };
}

/**
 * Computes a comparison's verdict. `standIns` names the data sets behind it that were simulated for want of the real,
 * and `full` is the size of the run.
 */
export function judge(
  comparison: Comparison,
  { standIns = [], full }: { standIns?: readonly string[]; full: boolean },
): Judged {
  knownOptions(comparison, "compare", FIELDS);
  const { quantity, ours, note, comparable = true, needsFull = false, timing = false } = comparison;
  if (typeof quantity !== "string" || !quantity.trim()) {
    throw new InputError(`A comparison's quantity is ${show(quantity)}. Say in words what is compared.`);
  }
  const { rule, verdict: earned, ...reference } = applyRule(comparison);
  if (needsFull && !full) {
    // The note goes too, since it may quote numbers of the same small run.
    const verdict = comparable ? "needs --full" : "not comparable";
    return { quantity, ...reference, ours: null, verdict, note: "The quick size is too small to show this.", timing };
  }
  const verdict = standIns.length || !comparable ? "not comparable" : earned;
  const unexplained = !comparable
    ? "Ours is from other data or settings."
    : verdict === "differs" || verdict === "misses target"
    ? "The cause is not known."
    : "";
  const sentences = [
    standIns.length ? `Ours is from a simulated stand-in for ${standIns.join(", ")}.` : "",
    note?.trim().replace(/(?<![.!?])(?<=.)$/, ".") || unexplained,
    comparison.data === "synthetic" ? "Data simulated by design." : "",
    timing ? "A timing, which varies with the machine and the run." : "",
    verdict === "not comparable" && !reference.target ? "" : rule,
  ];
  return { quantity, ...reference, ours, verdict, note: sentences.filter(Boolean).join(" "), timing };
}

/** Comparisons in the columns of `comparison.csv`. */
export function comparisonTable(comparisons: readonly Judged[]): Table {
  const columns = ["quantity", "published", "ours", "verdict", "note"] as const;
  return table({ columns, rows: comparisons.map((row) => columns.map((column) => row[column])) });
}

/** The verdicts counted, as in "3 match, 1 differs". */
export function tally(comparisons: readonly Judged[]): string {
  const counts = Object.entries(COUNTED).flatMap(([verdict, [one, several]]) => {
    const count = comparisons.filter((row) => row.verdict === verdict).length;
    return count ? [`${count} ${count === 1 ? one : several}`] : [];
  });
  return counts.join(", ") || "no comparisons";
}
