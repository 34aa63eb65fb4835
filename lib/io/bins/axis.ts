import { InputError } from "../../base/errors.ts";
import type { Faults, Frame } from "../table/frame.ts";
import { matching } from "../text/lookup.ts";
import { mentions, quoted } from "../text/words.ts";
import { turn } from "./across.ts";
import type { DateAxis } from "./calendar.ts";
import { type Candidate, inColumn, inHeader } from "./candidates.ts";
import { areLimits, type EdgeColumns, edgeColumns, readEdges } from "./explicit.ts";
import { filtersOf, type ReadBinsOptions } from "./options.ts";
import { errorRole } from "./roles.ts";
import { RANK, type Scale, type Span } from "./scale.ts";
import { AGE } from "./vocabulary.ts";

/** Where a table's bins are. In `frame` they run down the rows, whichever way they ran in the source. */
export interface Axis {
  frame: Frame;
  name: string;
  /** The columns that hold the bins. */
  columns: number[];
  /** Each row's label. */
  labels: string[];
  /** For labels, how to read them. */
  scale?: Scale;
  /** For two columns of edges, each row's bin. */
  spans?: (Span | undefined)[];
  dates?: DateAxis;
  /** For bins that ran across, the columns of values. */
  measures?: number[];
  /** For those, the other columns that were turned with the bins, such as a total. */
  carried?: number[];
  /** Rows whose edges cannot be read. */
  faults?: Faults;
}

/** Finds the bins: in two columns of edges, in a column of labels, or across the header. */
export function findAxis(frame: Frame, options: ReadBinsOptions): Axis {
  const { bins, from, to } = options;
  if (from !== undefined && to !== undefined) {
    const pair = { from: frame.find(from, "`from`"), to: frame.find(to, "`to`") };
    return explicit(
      frame,
      { ...pair, name: edgeColumns(frame).find((other) => other.from === pair.from)?.name ?? "" },
      options,
    );
  }
  const given = bins ?? from ?? to;
  if (given !== undefined) {
    const across = bins === "header" && !frame.names.includes("header");
    const flag = bins !== undefined ? "`bins`" : from !== undefined ? "`from`" : "`to`";
    const j = across ? -1 : frame.find(given, flag);
    const pair = bins === undefined ? edgeColumns(frame).find((pair) => pair.from === j || pair.to === j) : undefined;
    if (pair) return explicit(frame, pair, options);
    const found = across ? inHeader(frame, options, true) : inColumn(frame, j, options, true);
    if (found) return labelled(frame, found, options);
    const what = across ? frame.names : new Set(frame.texts(j));
    throw new InputError(
      `${frame.origin.name}: ${flag} "${given}" holds no bins, but ${
        quoted(what, 4)
      }. Use labels such as "5 to 9" or "85+".`,
    );
  }

  const likely = edgeColumns(frame);
  const pairs = likely.filter((pair) => !areLimits(frame, pair));
  const sure = pairs.filter((pair) => pair.sure);
  if (sure.length > 1) {
    const choices = sure.map((pair) => `\`from: "${frame.names[pair.from]}"\` \`to: "${frame.names[pair.to]}"\``);
    throw new InputError(`${frame.origin.name} has bins of several variables. Choose one: ${choices.join(", or ")}.`);
  }
  if (sure.length) return explicit(frame, sure[0], options);

  const taken = columnsNamed(frame, options);
  const paired = new Set(likely.flatMap(({ from, to }) => [from, to]));
  const across = inHeader(frame, options);
  const header = options.period !== undefined && across && across.rank < RANK.header ? undefined : across;
  const inHeading = new Set(header && header.rank === RANK.bands ? header.columns : []);
  const candidates = [...frame.names.keys()].filter((j) =>
    !taken.has(j) && !paired.has(j) && !frame.repeats.has(j) && !inHeading.has(j)
  )
    .map((j) => inColumn(frame, j, options)).concat(
      header?.columns.some((j) => taken.has(j) && named(j)) ? undefined : header,
    )
    .filter((candidate) => candidate !== undefined).sort((a, b) => b.rank - a.rank);
  const [best] = candidates;
  if (pairs.length && !(best?.rank > RANK.yearly) && !(best && best.columns[0] < pairs[0].from - 1)) {
    return explicit(frame, pairs[0], options);
  }
  const numeric = frame.names.filter((_, j) => frame.isNumeric(j) && !errorRole(frame.names[j])).length;
  const isDoubtful = best?.rank === RANK.years || best?.rank === RANK.yearly;
  if (!best || (isDoubtful && (numeric > 2 || best.headings))) throw noBins(frame, best);

  const rivals = candidates.filter((other) =>
    other === best || (other.rank === best.rank && best.rank > RANK.numbers && !isRecoding(best, other)) ||
    (best.rank === RANK.header && other.rank === RANK.numbers && other.columns[0] === 0 && !best.columns.includes(0))
  );
  if (rivals.length > 1) {
    const choices = rivals.map(({ name, scale }) => `\`bins: "${name}"\` (${quoted(scale.written.keys(), 2)})`);
    throw new InputError(`${frame.origin.name} has bins of several variables. Choose one: ${choices.join(", or ")}.`);
  }
  return labelled(
    frame,
    candidates.filter((other) => other.rank === best.rank && (other === best || isRecoding(best, other)))
      .reduce((a, b) => b.scale.written.size > a.scale.written.size ? b : a),
    options,
  );

  /** Whether `value` names this very column, and not a block of columns that it is part of. */
  function named(j: number): boolean {
    const found = matching(frame.names, options.value ?? "", true);
    return found.length === 1 && found[0] === j;
  }
}

/** The columns to which the options give another job. */
function columnsNamed(frame: Frame, options: ReadBinsOptions): Set<number> {
  const { value, exposure, error, margin, by, where, period, mean, binMeans } = options;
  const names = [
    value,
    exposure,
    error,
    margin,
    by,
    period,
    mean,
    binMeans,
    [...filtersOf(where).keys()].filter((name) => !name.endsWith("!")),
  ].flat().filter((name) => name !== undefined);
  return new Set(
    names.map((name) => matching(frame.names, name, true)).flatMap((found) => found.length === 1 ? found : []),
  );
}

/** Whether two columns say the same thing, as a code and its label do. */
function isRecoding(a: Candidate, b: Candidate): boolean {
  if (a.headings || b.headings) return false;
  return new Set(a.labels.map((label, i) => `${label}\0${b.labels[i]}`)).size ===
    Math.max(new Set(a.labels).size, new Set(b.labels).size);
}

function noBins(frame: Frame, years?: Candidate): InputError {
  const remedy = years
    ? `If each year is a bin, give \`bins: "${years.name}"\`.`
    : `Name the column of labels with \`bins\` (or give \`bins: "header"\`), or those of the edges with \`from\` and \`to\`.`;
  return new InputError(
    `${frame.origin.name} has no bins: there are no labels such as "5 to 9" or "85+" in its header or its columns ` +
      `(${quoted(frame.names, 6)}), and no from and to. ${remedy}`,
  );
}

function explicit(frame: Frame, pair: Omit<EdgeColumns, "sure">, options: ReadBinsOptions): Axis {
  const columns = [pair.from, pair.to];
  frame.note(`The bins' edges are in ${columns.map((j) => `"${frame.names[j]}"`).join(" and ")}.`);
  const labels = frame.rows.map((row) => columns.map((j) => row[j]).filter((cell) => cell !== null).join(" to "));
  const edges = readEdges(frame, pair, options);
  const name = pair.name.replace(/\b(bound|edge|limit)\b/, "").trim();
  return { frame, name: name || (edges.dates ? "date" : "x"), columns, labels, ...edges };
}

function labelled(
  frame: Frame,
  { scale, rank, name, columns, labels, headings }: Candidate,
  options: ReadBinsOptions,
): Axis {
  const aged = [...scale.written.keys()].some((label) =>
    mentions(label, AGE) || /year|jahr|\bans?\b|años|anni|\bY_?\d|_Y\d|[歳岁歲]|\d세/i.test(label)
  );
  const fallback = rank === RANK.dates ? "date" : aged ? "age" : "x";
  if (!headings) {
    frame.note(`The bins are in ${columns.map((j) => `"${frame.names[j]}"`).join(" and ")} (\`bins\`).`);
    return {
      frame,
      name: /^(column \d+|labels?|indic_\w+)$/i.test(name) || columns.length > 1 ? fallback : name,
      columns,
      labels,
      scale,
    };
  }
  frame.note("The bins run across the header (`bins`).");
  const turned = turn(frame, headings, scale, columnsNamed(frame, options));
  const measures = [...turned.frame.names.keys()].slice(turned.labels + 1);
  return {
    frame: turned.frame,
    name: fallback,
    columns: [turned.labels],
    labels: turned.frame.texts(turned.labels),
    scale,
    measures,
    carried: turned.carried,
  };
}
