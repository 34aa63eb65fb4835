/** Names the columns of private rows, and finds one. No message shows a name, since a file may lack its header. */
import { InputError } from "../../base/errors.ts";
import type { Cell } from "../../base/tabular.ts";
import { textOf } from "../formats/grid.ts";
import { isNumber } from "../text/cells.ts";
import { matching, partsOf } from "../text/lookup.ts";
import { words } from "../text/words.ts";
import type { Wanted } from "./records.ts";

/** As in "Age (years)". */
const UNIT = / ?(\([^()]*\)|\[[^[\]]*\])$/;
/** A name with nothing in it that could separate fields, such as "age_years". */
const ONE_WORD = /^[\p{L}\p{M}\p{N}_.-]+$/u;

/** What stays of a name without its case, accents and punctuation. */
export function plainName(name: string): string {
  return words(name).join("") || name;
}

/** The columns' names from the header's rows. A blank above a name continues the cell to its left. */
export function namesOf(head: readonly Cell[][]): string[] {
  const width = head.reduce((most, row) => Math.max(most, row.findLastIndex((cell) => cell !== null) + 1), 0);
  const names: string[] = [];
  let left: string[] = [];
  for (let j = 0; j < width; j++) {
    const own = head.map((row) => textOf(row[j]));
    const firstFilled = own.findIndex(Boolean);
    left = own.map((text, level) => level < firstFilled ? left[level] ?? "" : text);
    names.push([...new Set(left.filter(Boolean))].join(" / ") || `column ${j + 1}`);
  }
  return names;
}

/** Whether a name is the one that was typed, but for its case, its punctuation and a unit in brackets. */
export function isNamed(name: string, typed: string): boolean {
  return [name, name.replace(UNIT, "")].some((form) => plainName(form) === plainName(typed));
}

/**
 * The indices of the names that may be meant. Part of a name is enough only where the rest cannot be another column
 * that was not split off: "age" finds "Age (years)" and "age_years", but not "age weight", "age;weight" or "wage".
 */
function candidates(names: readonly string[], typed: string): number[] {
  const hasWords = (part: string): boolean => words(typed).every((word) => words(part).includes(word));
  const isMeant = (part: string): boolean =>
    isNamed(part, typed) || (names.length > 1 && ONE_WORD.test(part) && hasWords(part));
  return matching(names, typed).filter((j) => [names[j], ...names[j].split(" / ")].some(isMeant));
}

/** The index of a column in a header. */
export function findColumn(source: string, names: readonly string[], { column, option }: Wanted): number {
  const typed = String(column).trim();
  const asked = option ?? "the column";
  if (names.includes(typed)) return names.indexOf(typed);
  const isPosition = /^[1-9]\d*$/.test(typed) && Number(typed) <= names.length;
  if (!names.some((name) => isNamed(name, typed)) && names.flatMap(partsOf).some(isNumber)) {
    throw new InputError(
      `${source} has no column named "${typed}". Its header holds numbers, so it may be a private row, and is not ` +
        `shown. Give ${asked} in full, add a row of names,` +
        " or check `skip` and `headerRows`.",
    );
  }
  if (isPosition) return Number(typed) - 1;
  const found = candidates(names, typed);
  if (found.length === 1) return found[0];
  const cause = found.length ? `several columns that match "${typed}"` : `no column named "${typed}"`;
  const split = names.length === 1 ? " The header is one field: if it should be several, give `separator`." : "";
  throw new InputError(
    `${source} has ${cause}. Give ${asked} in full. The first row is taken as the header: \`skip\` passes over a ` +
      `title.${split} The header is not shown, in case it is a private row: "unbin release check" shows it.`,
  );
}
