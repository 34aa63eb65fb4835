import { Frame } from "../table/frame.ts";
import { textOf } from "../formats/grid.ts";
import { mentions } from "../text/words.ts";
import { isBinLabel } from "./labels.ts";
import { AGE } from "./vocabulary.ts";

/** Joins panels that are printed side by side, such as ages 0–49 on the left and 50–99 on the right. */
export function stackPanels(frame: Frame): Frame {
  const headers = frame.headers.map((header) => header.join(""));
  const starts = headers.flatMap((header, j) => header && header === headers[0] ? [j] : []);
  const width = headers.slice(0, starts[1]).findLastIndex(Boolean) + 1;
  const alike = starts.every((start) => headers.slice(start, start + width).join() === headers.slice(0, width).join());
  if (starts.length < 2 || width < 2 || !alike) return frame;
  if (!mentions(headers[0], AGE) && !frame.texts(0).some(isBinLabel)) return frame;
  const labels = starts.flatMap((start) => [...new Set(frame.texts(start))].filter((text) => /\d/.test(text)));
  if (new Set(labels).size < labels.length) return frame;

  const rows = starts.flatMap((start) => frame.rows.map((row, i) => ({ cells: row.slice(start, start + width), i })))
    .filter(({ cells }) => cells.some(textOf));
  const notes = frame.origin.notes.filter((note) => !note.startsWith("Several columns are named"));
  notes.push(`Joined ${starts.length} panels that stand side by side.`);
  return new Frame({ ...frame.origin, notes }, {
    headers: frame.headers.slice(0, width),
    rows: rows.map(({ cells }) => cells),
    lines: rows.map(({ i }) => frame.lines[i]),
  });
}
