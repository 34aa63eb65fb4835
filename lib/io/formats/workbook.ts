import { InputError } from "../../base/errors.ts";
import type { Cell } from "../../base/tabular.ts";
import { isNumber } from "../text/cells.ts";
import { checkCells, type Grid, toCell, utcText } from "./grid.ts";
import { fold, mentions, quoted, vocabulary } from "../text/words.ts";

interface Worksheet {
  "!data"?: ({ t: string; v?: unknown; z?: string | number; w?: string } | undefined)[][];
  "!merges"?: { s: { r: number; c: number }; e: { r: number; c: number } }[];
}

const FRONT_MATTER = vocabulary(`notes note contents cover metadata readme about info index summary structure inhalt
  titel impressum hinweise erläuterungen sommaire documentation notas índice toelichting`);

const SELF_CLOSING_CELL = /<(\w+:table-cell)((?:\s+[\w:-]+\s*=\s*(?:"[^"]*"|'[^']*'))*)\s*\/>/g;
const VALUED = /:value-type\s*=\s*["'](float|percentage|currency|boolean|date|time)["']/;

/** The serial number of 31 December 9999, past which spreadsheets have no dates. */
const LAST_DAY = 2_958_465;
/** Ten years of days. Up to this, a format with days and no month, such as d "days" h:mm, shows a duration. */
const LONGEST_DURATION = 3653;

/** Reads one sheet of an xlsx, xls or ods workbook, or one table of an HTML page. */
export async function readWorkbook(
  content: Uint8Array | string,
  name: string,
  { sheet, strict }: { sheet?: string | number; strict?: boolean },
): Promise<Grid> {
  const xlsx = await import("@e965/xlsx");
  const readable = await withClosedCells(content);
  const complain = console.error;
  let book;
  try {
    // The library reports on the console every number format that it does not know, none of which changes a value.
    console.error = () => {};
    const type = typeof content === "string" ? "string" : "array";
    book = xlsx.read(readable, { type, dense: true, raw: true, cellNF: true, cellFormula: false, cellHTML: false });
  } catch (cause) {
    throw new InputError(
      `${name} cannot be opened as a workbook: it is damaged, or has a password. Save it again as xlsx or CSV.`,
      { cause },
    );
  } finally {
    console.error = complain;
  }
  const { Sheets, SheetNames, Workbook } = book;
  const epoch = Workbook?.WBProps?.date1904 ? Date.UTC(1904, 0, 1) : Date.UTC(1899, 11, 30);
  const rowsOf = (title: string): Cell[][] => cellsOf(Sheets[title] ?? {}, name, { epoch, strict });
  const visible = SheetNames.filter((_, i) => !Workbook?.Sheets?.[i]?.Hidden);
  const title = sheet !== undefined
    ? findSheet(SheetNames, sheet, name)
    : strict || visible.length < 2
    ? visible[0] ?? SheetNames[0]
    : onlyTable(visible, rowsOf, name);
  const rows = rowsOf(title);
  const others = SheetNames.length > 1 ? ` (\`sheet\` chooses among ${quoted(SheetNames, 6)})` : "";
  const notes = [`Read ${name} as a workbook, sheet "${title}"${others}.`];
  if (
    !strict && Sheets[title]?.["!data"]?.some((row) => row?.some((cell) => cell?.t === "n" && cell.w?.endsWith("%")))
  ) {
    notes.push("Cells shown as percentages are read as they are stored: 5% is 0.05.");
  }
  return { name, rows, lines: rows.map((_, i) => i + 1), notes, eitherDecimal: true };
}

/**
 * OpenDocument lets a cell that has a value close itself, as scripts write it. SheetJS takes such a cell for an empty
 * one, so each is given an end tag. Any other workbook is returned as it is.
 */
async function withClosedCells(content: Uint8Array | string): Promise<Uint8Array | string> {
  const closed = (xml: string): string =>
    xml.replace(
      SELF_CLOSING_CELL,
      (cell, tag, attributes) => VALUED.test(attributes) ? `<${tag}${attributes}></${tag}>` : cell,
    );
  if (typeof content === "string") return closed(content);
  const { strFromU8, strToU8, unzipSync, zipSync } = await import("fflate");
  try {
    const part = unzipSync(content, { filter: ({ name }) => name === "content.xml" })["content.xml"];
    const xml = part ? strFromU8(part) : "";
    const mended = closed(xml);
    return mended === xml ? content : zipSync({ ...unzipSync(content), "content.xml": strToU8(mended) }, { level: 0 });
  } catch {
    // It is no zip archive, or a damaged one, which SheetJS reports.
    return content;
  }
}

/** Whether a number format shows this count of days as a date, and not as a duration, a time of day or a number. */
function showsDate(format: string, days: number): boolean {
  const unquoted = format.replace(/"[^"]*"|[\\_*]./g, "");
  const isElapsed = /\[(h+|m+|s+)\]/i.test(unquoted);
  // Other brackets hold colours, conditions and locales.
  const codes = unquoted.replace(/\[[^\]]*\]|standard/gi, "");
  if (isElapsed || Math.abs(days) > LAST_DAY) return false;
  return /y|mmm/i.test(codes) || (/d/i.test(codes) && (days > LONGEST_DURATION || /m\W*d|d\W*m/i.test(codes)));
}

function cellsOf(
  sheet: Worksheet,
  name: string,
  { epoch, strict }: { epoch: number; strict?: boolean },
): Cell[][] {
  let cells = 0;
  const rows = Array.from(sheet["!data"] ?? [], (row = []) => {
    checkCells(cells += row.length, name);
    return Array.from(row, (cell): Cell => {
      if (!cell || cell.t === "z") return null;
      if (cell.t === "e") return cell.w ?? "#N/A";
      if (typeof cell.v !== "number" || typeof cell.z !== "string") return toCell(cell.v);
      if (/^00+$/.test(cell.z) && cell.w?.startsWith("0") && Number.isInteger(cell.v)) return cell.w;
      return showsDate(cell.z, cell.v) ? utcText(new Date(epoch + Math.round(cell.v * 86_400) * 1000)) : cell.v;
    });
  });
  // A label merged down several rows belongs to each. Merges across are left to the header's own rule.
  for (const { s, e } of strict ? [] : sheet["!merges"] ?? []) {
    const label = rows[s.r]?.[s.c];
    if (typeof label !== "string" || isNumber(label)) continue;
    for (const row of rows.slice(s.r + 1, e.r + 1)) {
      while (row.length < s.c) row.push(null);
      row[s.c] = label;
    }
  }
  return rows;
}

function findSheet(titles: string[], sheet: string | number, name: string): string {
  const wanted = fold(String(sheet));
  const partial = titles.filter((title) => fold(title).includes(wanted));
  const found = titles.find((title) => fold(title) === wanted) ??
    (/^\d+$/.test(wanted) ? titles[Number(wanted) - 1] : undefined) ?? (partial.length === 1 ? partial[0] : undefined);
  if (found !== undefined) return found;
  throw new InputError(`${name} has no single sheet "${sheet}". Give \`sheet\` one of: ${quoted(titles, 30)}.`);
}

function onlyTable(titles: string[], rowsOf: (title: string) => Cell[][], name: string): string {
  const sizes = titles.map((title) => rowsOf(title).slice(0, 500).flat().filter(isNumber).length);
  const largest = Math.max(...sizes);
  const tables = titles.filter((title, i) =>
    sizes[i] > 1 && (!mentions(title, FRONT_MATTER) || sizes[i] > 50 && sizes[i] === largest)
  );
  if (tables.length < 2) return tables[0] ?? titles[sizes.indexOf(largest)];
  throw new InputError(`${name} has tables on several sheets. Choose one with \`sheet\`: ${quoted(tables, 30)}.`);
}
