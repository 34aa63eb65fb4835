/** Reads a column of private rows that is public, or that names their owners, so that no other can take its place. */
import { InputError } from "../../base/errors.ts";
import { extent } from "../../math/statistics.ts";
import { textOf } from "../formats/grid.ts";
import { isMissing } from "../text/cells.ts";
import { counted } from "../text/words.ts";
import { numberIn, type PrivateSheet } from "./private_sheet.ts";
import type { Wanted } from "./records.ts";

/** A public column's numbers, with NaN for each row that has none, and what may be said about them. */
export interface PublicColumn {
  values: Float64Array;
  notes: string[];
}

/**
 * A line with more or fewer fields than the header may show a private value under the public name. Its first field is
 * the only one that a damaged private cell cannot have moved, so it is kept if it is the public one, and lies within the
 * range of the even lines. Any other is left out. The number of rows is public here, so most of them may be asked to fit.
 */
export function publicColumn({ source, decimal }: PrivateSheet, wanted: Wanted): PublicColumn {
  const cells = source.cells(wanted);
  const shapes = source.shapes?.() ?? [];
  const uneven = [...shapes.keys()].filter((i) => shapes[i].fit !== "even");
  if (uneven.length > cells.length / 2) {
    throw new InputError(
      `${source.name} has more or fewer fields in most lines than in its header, so a private column could be taken ` +
        "for the public one. If each line starts with a row name, as R writes them, give `rowNames`. Otherwise " +
        "mend the header, or check `separator` and `multiline`.",
    );
  }
  for (const i of uneven) cells[i] = null;
  const values = Float64Array.from(cells, (cell) => numberIn(cell, decimal));
  const texts = cells.filter((cell, i) => Number.isNaN(values[i]) && !isMissing(cell)).length;

  if (source.position?.(wanted) === 0) {
    const [least, greatest] = extent(values.filter((value) => !Number.isNaN(value)));
    for (const i of uneven) {
      const value = numberIn(shapes[i].first, decimal);
      if (value >= least && value <= greatest) values[i] = value;
    }
  }
  const note = `Left out ${counted(texts, "row")} where "${wanted.column}" is not a number. Check \`decimal\`.`;
  return { values, notes: texts ? [note] : [] };
}

/**
 * A column of labels, with "" for each line that does not fit the header. Such a line may have slipped. As a public
 * group it could show a private value, and as a person it could make several people of one.
 */
export function labelColumn({ source }: PrivateSheet, wanted: Wanted): string[] {
  const shapes = source.shapes?.();
  return source.cells(wanted).map((cell, i) => shapes && shapes[i].fit !== "even" ? "" : textOf(cell));
}

/** A letter, or a short name such as "Nat". These are names, though some are also marks for a missing value. */
const SHORT_NAME = /^(?:[A-Za-z]|[A-Z][a-z]{1,2})$/;

/**
 * Whose each row is, with "" where that is not known: a mark such as NA, or a nested record. Such a row could be
 * anyone's, so as a person of its own it would give its owner more rows than the noise allows for.
 */
export function personColumn(sheet: PrivateSheet, wanted: Wanted): string[] {
  const isNobody = (label: string): boolean => label === "[object]" || (isMissing(label) && !SHORT_NAME.test(label));
  return labelColumn(sheet, wanted).map((label) => isNobody(label) ? "" : label);
}
