/** Writes a table for people to read: as text, Markdown, LaTeX or HTML. */
import { knownOptions } from "../base/checks.ts";
import { InputError, show } from "../base/errors.ts";
import type { Cell, TableData } from "../base/tabular.ts";
import { escapeHtml, escapeLatex, escapeMarkdown, oneLine } from "./escape.ts";
import { formatColumn } from "./format.ts";

/** A table whose cells have become text. */
export interface Sheet {
  title?: string;
  notes: readonly string[];
  header: readonly string[];
  rows: string[][];
  /** For each column, whether it holds numbers and so is aligned to the right. */
  numeric: boolean[];
}

const LONG = 40, KEPT = 10;

/**
 * Formats a table's cells, to `digits` figures or to as many as that gives for each column. With `abridge`, a long table
 * keeps only its first and last rows.
 */
export function sheet(data: TableData, digits: number | ((cells: Cell[]) => number), abridge = false): Sheet {
  const cut = abridge && data.rows.length > LONG;
  const kept = cut ? [...data.rows.slice(0, KEPT), ...data.rows.slice(-KEPT)] : data.rows;
  const columns = data.columns.map((_, j) => kept.map((row) => row[j]));
  const texts = columns.map((cells) => formatColumn(cells, typeof digits === "number" ? digits : digits(cells)));
  const rows = kept.map((_, i) => texts.map((cells) => cells[i]));
  if (cut) rows.splice(KEPT, 0, columns.map(() => "…"));
  const count = `${2 * KEPT} of ${formatColumn([data.rows.length], 1)} rows are shown.`;
  return {
    title: data.title,
    notes: [...(cut ? [count] : []), ...data.notes ?? []],
    header: data.columns,
    rows,
    numeric: columns.map((cells) => cells.some((cell) => typeof cell === "number")),
  };
}

/** The header and rows, padded to a common width in each column. */
function padded({ header, rows, numeric }: Sheet, escape: (text: string) => string, least = 1): string[][] {
  const lines = [header, ...rows].map((row) => row.map(escape));
  const widths = header.map((_, j) => lines.reduce((most, row) => Math.max(most, row[j].length), least));
  return lines.map((row) => row.map((cell, j) => numeric[j] ? cell.padStart(widths[j]) : cell.padEnd(widths[j])));
}

/** For a terminal. */
export function toText(sheet: Sheet): string {
  const [header, ...rows] = padded(sheet, oneLine);
  const lines = [header, header.map((cell) => "─".repeat(cell.length)), ...rows].map((row) => row.join("  ").trimEnd());
  return [...(sheet.title ? [oneLine(sheet.title)] : []), ...lines, ...sheet.notes.map(oneLine)].join("\n");
}

/** A pipe table. */
export function toMarkdown(sheet: Sheet): string {
  const [header, ...rows] = padded(sheet, escapeMarkdown, 3);
  const rule = header.map((cell, j) => "-".repeat(cell.length - 1) + (sheet.numeric[j] ? ":" : "-"));
  const body = [header, rule, ...rows].map((row) => `| ${row.join(" | ")} |`).join("\n");
  const title = sheet.title?.trim() ? [`**${escapeMarkdown(sheet.title.trim())}**`] : [];
  // A note that starts like a heading or a list item would become one.
  const notes = sheet.notes.map((note) => escapeMarkdown(note.trim()).replace(/^(\d*)([#+.)-])/, "$1\\$2"));
  return `${[...title, body, ...notes].join("\n\n")}\n`;
}

/** Options of a table in LaTeX. */
export interface LatexOptions {
  /** The key by which `\ref` finds the table, such as "tab:errors". */
  label?: string;
  /** Passes whatever stands between two dollar signs to LaTeX as mathematics. Ask for it only with text that you trust. */
  math?: boolean;
}

/** Text with its mathematics left as it is. As in Pandoc, "$5 and $6" is not mathematics, and "\$" is a dollar sign. */
function escapeAroundMath(text: string): string {
  return oneLine(text).split(/((?<!\\)\$(?!\s)(?:\\.|[^$\\])+(?<!\s)\$(?!\d))/)
    .map((part, i) => i % 2 ? part : escapeLatex(part.replaceAll("\\$", "$"))).join("");
}

/** A `table` environment with the rules of the booktabs package. */
export function toLatex({ title, notes, header, rows, numeric }: Sheet, options: LatexOptions = {}): string {
  knownOptions(options, "latex", ["label", "math"]);
  const { label, math = false } = options;
  if (label !== undefined && !(typeof label === "string" && /^[\w:./-]+$/.test(label))) {
    throw new InputError(`\`label\` is ${show(label)}. Use letters, digits and : . / - _, as in "tab:errors".`);
  }
  const escape = math ? escapeAroundMath : escapeLatex;
  const cell = (text: string, j: number): string => {
    const [, sign, figures, exponent] = numeric[j] && /^(-?)([\d,.]+)(?:e(-?\d+))?$/.exec(text) || [];
    if (!figures) return escape(text);
    return `${sign && "$-$"}${figures}${exponent ? `$\\times 10^{${exponent}}$` : ""}`;
  };
  // Sentences need a column that wraps, or they run off the page.
  const wordy = header.map((_, j) => rows.some((row) => row[j].length > 40));
  const share = (0.4 / wordy.filter(Boolean).length).toFixed(2);
  const columns = numeric.map((right, j) => wordy[j] ? `p{${share}\\linewidth}` : right ? "r" : "l");
  // The braces keep \toprule and \midrule from taking a leading bracket as their own.
  const line = (row: readonly string[]): string => `    ${row.map(cell).join(" & ").replace(/^\(/, "{(}")} \\\\`;
  return [
    "% Needs \\usepackage{booktabs}",
    "\\begin{table}",
    "  \\centering",
    // A label takes its number from the caption before it.
    ...(title || label ? [`  \\caption{${escape(title ?? "")}}`] : []),
    ...(label ? [`  \\label{${label}}`] : []),
    `  \\begin{tabular}{${columns.join("")}}`,
    "    \\toprule",
    line(header),
    "    \\midrule",
    ...rows.map(line),
    "    \\bottomrule",
    "  \\end{tabular}",
    ...notes.map((note) => `  \\par\\smallskip{\\footnotesize ${escape(note)}\\par}`),
    "\\end{table}\n",
  ].join("\n");
}

/** A `table` element and its notes, which take their look from the page around them. */
export function toHtml({ title, notes, header, rows, numeric }: Sheet): string {
  const line = (tag: string, row: readonly string[]): string =>
    `<tr>${
      row.map((cell, j) => `<${tag} style="text-align:${numeric[j] ? "right" : "left"}">${escapeHtml(cell)}</${tag}>`)
        .join("")
    }</tr>`;
  return [
    // The last two classes stop Jupyter from typesetting the text between dollar signs.
    '<div class="unbin-table tex2jax_ignore mathjax_ignore" style="overflow-x:auto">',
    '<table style="font-variant-numeric:tabular-nums">',
    ...(title
      ? [`<caption style="text-align:left;font-weight:bold;color:inherit">${escapeHtml(title)}</caption>`]
      : []),
    `<thead>${line("th", header)}</thead>`,
    "<tbody>",
    ...rows.map((row) => line("td", row)),
    "</tbody>",
    "</table>",
    ...notes.map((note) => `<p style="margin:0.3em 0"><small>${escapeHtml(note)}</small></p>`),
    "</div>",
  ].join("\n");
}
