import { InputError } from "../../base/errors.ts";
import type { Label } from "./labels.ts";
import { type Context, type Span, tidyEdge } from "./scale.ts";

/** Which point of its bin a bare number is, when the column's name says. */
export type Anchor = "lower" | "middle" | "upper";

type Setting = Context & { anchor?: Anchor; calendar: boolean };

/** The edges of the labels of one series, each settled by its neighbours: "5–9" before "10–14" is [5, 10). */
export function settleEdges(labels: Map<string, Label>, setting: Setting): Map<string, Span> {
  const all = [...labels];
  const closed = all.filter(([, { low, high }]) => low < high && Number.isFinite(high - low));
  // "over 64" may start at 64 or 65, so it is no evidence of where "60–64" ends.
  const starts = new Set(
    all.filter(([, l]) => !(l.lowExcluded && l.high === Infinity)).map(([, l]) => tidyEdge(l.low)),
  );
  const touches = (label: Label): boolean => starts.has(tidyEdge(label.high));
  const steps = (label: Label): boolean => starts.has(tidyEdge(label.high + label.step));
  const doubtful = all.map(([, label]) => label).filter((label) =>
    label.low < label.high && !label.highExcluded && label.high < Infinity
  );
  const votes = doubtful.reduce((sum, label) => sum + +steps(label) - +touches(label), 0);
  const round = (label: Label): boolean => label.lowExcluded || label.step !== 1 || (label.high - label.low) % 5 === 0;
  const { ends } = setting.options;
  const usual = votes ? votes > 0 : !doubtful.every(round) || !doubtful.length;
  const includes = (label: Label): boolean => {
    if (label.highExcluded) return label.high >= 100 * label.step && steps(label) && !touches(label);
    if (ends) return ends === "inclusive";
    return touches(label) === steps(label) ? usual : steps(label);
  };

  const spans = new Map<string, Span>();
  for (const [text, label] of all) {
    const extra = label.low === label.high || includes(label) ? label.step : 0;
    spans.set(text, { from: tidyEdge(label.low), to: tidyEdge(label.high + extra) });
  }
  const example = closed.find(([, label]) => !label.highExcluded && !label.recovered)?.[0];
  if (example) {
    const { from, to } = spans.get(example)!;
    setting.note(`Read "${example}" as from ${from} up to but not including ${to} (\`ends\`).`);
  }
  if (!closed.length) spreadSingles(labels, spans, setting);

  const tops = new Set([...spans.values()].map(({ to }) => to));
  for (const [text, label] of all) {
    const span = spans.get(text)!;
    const next = tidyEdge(label.low + label.step);
    if (label.lowExcluded && !tops.has(span.from) && tops.has(next)) span.from = next;
    if (span.from === -Infinity) {
      span.from = openStart(text, span, {
        ...setting,
        signed: all.some(([, l]) => l.high < 0 || (l.low < 0 && l.low > -Infinity)),
      });
    }
  }
  return spans;
}

function openStart(
  text: string,
  { to }: Span,
  { options, calendar, signed, place, note }: Setting & { signed: boolean },
): number {
  const start = options.openFrom ?? (calendar || signed || to <= 0 ? undefined : 0);
  if (start === undefined || start >= to) {
    throw new InputError(`${place(text)}: "${text}" has no lower edge. Give one below ${to} with \`openFrom\`.`);
  }
  note(`Took open first bins to start at ${start} (\`openFrom\`).`);
  return start;
}

/** With no range to go by, bare numbers are single values if they run on by 1, and otherwise edges or midpoints. */
function spreadSingles(
  labels: Map<string, Label>,
  spans: Map<string, Span>,
  { anchor, calendar, note, options, place }: Setting,
): void {
  const singles = [...labels].filter(([, label]) => label.low === label.high);
  if (!singles.length) return;
  const open = [...labels.values()].filter((label) => label.high === Infinity).map((label) => label.low);
  const points = [...new Set(singles.map(([, label]) => label.low))].sort((a, b) => a - b);
  const end = Math.min(...open.filter((low) => low > points.at(-1)!));
  const gaps = [...points.slice(1), ...end < Infinity ? [end] : []].map((x, k) => tidyEdge(x - points[k]));
  const abridged = gaps.length > 2 && gaps.slice(-2).every((gap) => gap % 5 === 0);
  const unit = points.every(Number.isInteger) && !abridged &&
    gaps.filter((gap) => gap === 1).length >= 0.6 * gaps.length;
  if (unit && (!anchor || anchor === "lower")) {
    return note("Took each number as a single value: 3 means from 3 up to 4.");
  }
  if (points.length < 2 && anchor !== "upper" && end === Infinity) {
    throw new InputError(
      `${place(singles[0][0])}: one number does not show how wide its bin is. Give from and to columns.`,
    );
  }

  let edges: number[];
  if (anchor === "upper") {
    const start = options.openFrom ?? (points[0] > 0 && !calendar ? 0 : points[0] - gaps[0]);
    if (!(start < points[0])) {
      throw new InputError(`${place(singles[0][0])}: the first bin has no lower edge. Give \`openFrom\`.`);
    }
    const included = options.ends ? options.ends === "inclusive" : points.every((x) => x % 5 === 4);
    edges = [start, ...points.map((x) => x + +included)];
    note(`Took each number as the upper edge of a bin, the first from ${start} (\`openFrom\`).`);
  } else if (anchor === "middle") {
    // Each midpoint mirrors one edge into the next, which also recovers bins of unequal width.
    edges = [points[0] - gaps[0] / 2];
    for (const x of points) edges.push(2 * x - edges.at(-1)!);
    if (edges.some((edge, k) => edge <= edges[k - 1])) {
      throw new InputError(`${place(singles[0][0])}: these midpoints fit no set of bins. Give from and to columns.`);
    }
    note("Took each number as the midpoint of a bin.");
  } else {
    const bounded = end < Infinity || calendar;
    edges = [...points, end < Infinity || !calendar ? end : points.at(-1)! + gaps.at(-1)!];
    note(`Took each number as the lower edge of a bin${bounded ? "" : ", and the last bin as open"}.`);
  }
  const index = new Map(points.map((x, k) => [x, k]));
  for (const [text, { low }] of singles) {
    const k = index.get(low)!;
    spans.set(text, { from: tidyEdge(edges[k]), to: tidyEdge(edges[k + 1]) });
  }
}
