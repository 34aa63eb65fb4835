import { InputError } from "../../base/errors.ts";
import type { Cell } from "../../base/tabular.ts";
import { type Block, findBlocks } from "./blocks.ts";
import { checkCells, type Grid, textOf } from "../formats/grid.ts";
import type { ReadOptions } from "../options.ts";
import { isBinLabel } from "../bins/labels.ts";
import { isNumber } from "../text/cells.ts";
import { labelsColumns } from "./numbering.ts";
import { counted, quoted } from "../text/words.ts";

/** A table's body, with the header above each column. */
export interface Layout {
  /** For each column, its cell in each header row, with spanning cells repeated. */
  headers: string[][];
  rows: Cell[][];
  lines: number[];
  /** The lines of text above the header. */
  titles?: string[];
  /** Rows outside the table that hold a bin's label and a number. */
  binsLeftOut?: { line: number; label: string }[];
}

/** The mark on a header or title that is printed again on a later page. */
const CONTINUED = /[ ,—–-]*\(?\b(?:continued|cont\.|cont'?d\.?|fortsetzung|suite|continuación)\)?$/i;

/** Finds the header and the body among a grid's rows, and adds what it did to the grid's notes. */
export function layOut(grid: Grid, options: ReadOptions): Layout {
  const skipped = grid.lines.filter((line) => line <= (options.skip ?? 0)).length;
  const [rows, lines] = [grid.rows.slice(skipped), grid.lines.slice(skipped)];
  const layout = grid.names
    ? pick(
      { ...grid, rows, lines },
      grid.names.map((name) => [name]),
      [...rows.keys()].filter((i) => rows[i].some(filled)),
    )
    : infer({ ...grid, rows, lines }, options.headerRows);
  if (!layout.rows.length) {
    const what = layout.headers.length ? `has no rows of data below row ${lines[0] ?? 1}` : "is empty from row 1";
    throw new InputError(`${grid.name} ${what}. Give a table with a header and at least one row.`);
  }
  return layout;
}

function filled(cell: Cell): boolean {
  return cell !== null;
}

function pick(grid: Grid, headers: string[][], body: number[]): Layout {
  checkCells(body.length * headers.length, grid.name);
  const rows = body.map((i) =>
    grid.rows[i].length === headers.length ? grid.rows[i] : headers.map((_, j) => grid.rows[i][j] ?? null)
  );
  return { headers, rows, lines: body.map((i) => grid.lines[i]) };
}

function widthOf(rows: Cell[][]): number {
  return rows.reduce((width, row) => Math.max(width, row.findLastIndex(filled) + 1), 0);
}

function headersOf(head: Cell[][], width: number): string[][] {
  const headers: string[][] = [];
  for (let j = 0; j < width; j++) {
    const own = head.map((row) => row[j] === "-" && head.length > 1 ? "" : textOf(row[j]));
    // A blank above a name continues the cell to its left, as far as the cell above that reaches.
    const [first, last] = [own.findIndex(Boolean), own.findLastIndex(Boolean)];
    const left = headers.findLast((header) => header.some(Boolean));
    headers.push(own.map((text, level) => text || (level < last && level < first ? left?.[level] ?? "" : "")));
  }
  return headers;
}

function infer(grid: Grid, headerRows?: number): Layout {
  const { rows, lines, notes } = grid;
  const blocks = findBlocks(rows, headerRows);
  const size = (block: Block): number => block.body.length * widthOf(block.body.slice(0, 50).map((i) => rows[i]));
  const largest = blocks.reduce((most, block) => Math.max(most, size(block)), 0);
  const isTable = (block: Block): boolean =>
    size(block) === largest ||
    (block.head.length > 0 && block.body.length > 1 && size(block) > largest / 20 && !block.listing);
  const main = blocks.find(isTable);
  if (!main) return { headers: [], rows: [], lines: [] };
  const lastHead = (block: Block): string =>
    rows[block.head.at(-1)!]?.filter(filled).map((cell) => textOf(cell).replace(CONTINUED, "")).join("\0");
  const parts = blocks.filter((block) =>
    block === main || (block.body.length && main.head.length && lastHead(block) === lastHead(main))
  );
  const numbering = [];
  for (const { head, body } of parts) {
    if (!head.length || !body.length || !labelsColumns(rows[body[0]], body.slice(1, 9).map((i) => rows[i]))) continue;
    notes.push(`Set aside row ${lines[body[0]]}, which holds the columns' numbers or codes.`);
    numbering.push(body.shift()!);
  }
  const body = parts.flatMap((block) => block.body);
  let head = main.head.map((i) => rows[i]);
  if (grid.separator && head.length) head = checkWidths(grid, head, body);

  const span = ([first, ...more]: number[]): string =>
    more.length ? `rows ${lines[first]}–${lines[more.at(-1)!]}` : `row ${lines[first]}`;
  if (body.length) {
    const above = head.length ? `The header is on ${span(main.head)}` : "There is no header (`headerRows`)";
    notes.push(`${above}, and the data on ${span(body)}.`);
  }
  const used = new Set([...numbering, ...parts.flatMap((block) => [...block.head, ...block.body])]);
  const binsLeftOut = rows.flatMap((row, i) => {
    const label = used.has(i) || !row.some(isNumber) ? undefined : row.map(textOf).find(isBinLabel);
    return label ? [{ line: lines[i], label }] : [];
  });
  const others = blocks.filter((block) => isTable(block) && !parts.includes(block));
  for (const block of others.slice(0, 5)) {
    const all = [...block.head, ...block.body];
    notes.push(`Left out another table on ${span(all)}; \`skip: ${lines[all[0]] - 1}\` reads it.`);
  }
  for (const block of others) for (const i of [...block.head, ...block.body]) used.add(i);
  const ignored = rows.filter((row, i) => !used.has(i) && row.some((cell) => /[\p{L}\d]/u.test(textOf(cell))));
  if (ignored.length) {
    const texts = ignored.map((row) => row.filter(filled).join(" "));
    // A title that gives the unit is the one that the user must see.
    const hasUnit = (text: string): number =>
      +/thousand|million|tausend|millier|miles de|\b1[ ,.]?000\b|'000/i.test(text);
    texts.sort((a, b) => hasUnit(b) - hasUnit(a));
    notes.push(`Left out ${counted(ignored.length, "row")} of titles and notes: ${quoted(texts, 2)}.`);
  }

  const kept = [...head, ...body.map((i) => rows[i])];
  const layout = pick(grid, headersOf(head, widthOf(kept)), body);
  const margin = layout.headers.findIndex((_, j) => kept.some((row) => filled(row[j] ?? null)));
  if (margin > 0) {
    layout.headers = layout.headers.slice(margin);
    layout.rows = layout.rows.map((row) => row.slice(margin));
  }
  if (parts.length > 1) labelParts(grid, layout, parts);
  const titles = rows.slice(0, main.head[0] ?? body[0]).filter((_, i) => !used.has(i)).map((row) =>
    row.filter(filled).join(" ")
  );
  return { ...unpack(layout), titles: titles.filter(Boolean), binsLeftOut };
}

/** Refuses rows with more fields than the header, the sign of a separator inside a value. Returns the header rows. */
function checkWidths({ name, rows, lines, separator }: Grid, head: Cell[][], body: number[]): Cell[][] {
  const fields = Math.max(...head.map((row) => row.length));
  // R's write.table names every column but the first, which numbers the rows.
  if (body.every((i, k) => rows[i].length === fields + 1 && rows[i][0] === String(k + 1)) && body.length > 1) {
    return head.map((row) => [null, ...row]);
  }
  const named = widthOf(head);
  const usual = Math.min(...body.slice(0, 1000).map((i) => rows[i].length).filter((length) => length >= fields));
  const odd = body.find((i) => {
    const { length } = rows[i];
    if (separator![0] === " " && length > 1 && length < fields) return true;
    return length > fields && widthOf([rows[i]]) > (length > usual ? named : fields);
  });
  if (odd === undefined) return head;
  throw new InputError(
    `${name}, row ${lines[odd]}: it has ${rows[odd].length} fields where the header has ${fields}. ` +
      `Put quotes around any value that holds the separator, or name the right one with \`separator\`.`,
  );
}

/** Adds a column that tells stacked tables apart, by whatever differs between their titles. */
function labelParts({ rows, notes }: Grid, layout: Layout, parts: Block[]): void {
  const titles = parts.map((part) =>
    [...part.titles, ...part.head].map((i) =>
      rows[i].filter(filled).map((cell) => textOf(cell).replace(CONTINUED, "")).join(" ")
    )
  );
  const depth = Math.min(...titles.map((lines) => lines.length));
  const near = titles.map((lines) => lines.slice(-depth));
  const labels = near.map((lines) => lines.filter((line, k) => near.some((other) => other[k] !== line)).join(" / "));
  const named = labels.some(Boolean);
  notes.push(`Joined ${parts.length} tables with one header${named ? `; the column "table" holds their titles` : ""}.`);
  if (!named) return;
  const column = parts.flatMap((part, k) => part.body.map(() => labels[k]));
  layout.headers.push(layout.headers[0].map((_, level) => level ? "" : "table"));
  layout.rows = layout.rows.map((row, i) => [...row, column[i]]);
}

/** Splits the first column of Eurostat's bulk files, which packs several: "sex,age,geo\time". */
function unpack(layout: Layout): Layout {
  const names = /^([^\\]+)\\\w+$/.exec(layout.headers[0]?.join("") ?? "")?.[1].split(",") ?? [];
  if (names.length < 2 || layout.rows.some((row) => textOf(row[0]).split(",").length !== names.length)) return layout;
  return {
    headers: [...names.map((name) => layout.headers[0].map((text) => text && name)), ...layout.headers.slice(1)],
    rows: layout.rows.map(([first, ...rest]) => [...textOf(first).split(","), ...rest]),
    lines: layout.lines,
  };
}
