/** The report's tables of verdicts. */
import { escapeHtml } from "../../lib/display/escape.ts";
import { formatColumn } from "../../lib/display/format.ts";
import type { Judged, Verdict } from "./verdict.ts";

const SHOWN: Record<Verdict, { label?: string; tone: string; meaning: string }> = {
  "matches": { tone: "good", meaning: "Ours is within the stated tolerance of the published figure." },
  "differs": { tone: "warn", meaning: "The gap is more than the tolerance and chance can explain." },
  "meets target": { tone: "good", meaning: "Ours is on the right side of a bound that we set." },
  "misses target": { tone: "warn", meaning: "It is on the wrong side, by more than chance can explain." },
  "inconclusive": { tone: "", meaning: "The figures are apart, but the run is too noisy to say that they differ." },
  "needs --full": { tone: "", meaning: "The quick size is too small to show it, so ours is left out." },
  "not comparable": {
    label: "other data",
    tone: "",
    meaning: "Ours is from a simulated stand-in, or from other data or settings than the paper's.",
  },
};

/** A short label, coloured by `tone`. The text is HTML. */
export function badge(text: string, tone = ""): string {
  return `<span class="badge ${tone}">${text}</span>`;
}

function verdictBadge(verdict: Verdict): string {
  return badge(SHOWN[verdict].label ?? verdict, SHOWN[verdict].tone);
}

/** A published figure keeps the digits that it was printed with, and ours gets as many, and at least four. */
function digitsLike(published: number): number {
  const printed = Number(published.toPrecision(12)).toExponential().replace(/e.*|\D/g, "").length;
  // More figures than this were computed, not printed.
  return Math.max(printed <= 10 ? printed : 0, 4);
}

function scoreRow({ quantity, published, target, ours, verdict, note }: Judged, heading: string): string {
  const format = (value: number | null): string => formatColumn([value], digitsLike(published ?? 0))[0];
  const reference = published === null && target
    ? `${target.bound === "at most" ? "≤" : "≥"} ${format(target.value)}`
    : format(published);
  return `<tr><td>${escapeHtml(quantity)}<small>${escapeHtml(note)}</small></td>
<td class="number" data-label="${heading}">${reference}</td>
<td class="number" data-label="Ours">${format(ours)}</td><td>${verdictBadge(verdict)}</td></tr>`;
}

/** One table of published figures, and another of our own targets. */
export function scoreTables(comparisons: readonly Judged[]): string {
  const groups = {
    "Published": comparisons.filter(({ published }) => published !== null),
    "Our target": comparisons.filter(({ published }) => published === null),
  };
  return Object.entries(groups).filter(([, rows]) => rows.length).map(([heading, rows]) =>
    `<table class="scoreboard">
<thead><tr><th>Quantity</th><th class="number">${heading}</th><th class="number">Ours</th><th>Verdict</th></tr></thead>
<tbody>${rows.map((row) => scoreRow(row, heading)).join("\n")}</tbody>
</table>`
  ).join("\n");
}

/** What each verdict means. */
export function verdictKey(): string {
  const verdicts = Object.keys(SHOWN) as Verdict[];
  return verdicts.map((verdict) => `<p>${verdictBadge(verdict)} ${SHOWN[verdict].meaning}</p>`).join("\n");
}
