import { tallyColumns } from "../../binning/bins/columns.ts";
import { Plan } from "../../binning/bins/edges.ts";
import { BinSummary } from "../../binning/bins/summary.ts";
import type { TableSource } from "../options.ts";
import { loadGrid } from "../formats/source.ts";
import { blankRecords, dataRows, findColumns, frameOf, readColumn } from "./columns.ts";
import type { BinFromOptions } from "./options.ts";

/** Bins a table that is small enough to read whole. */
export async function binInMemory(source: TableSource, options: BinFromOptions): Promise<BinSummary> {
  const grid = await loadGrid(source, options), frame = frameOf(grid, options), rows = dataRows(frame);
  options.signal?.throwIfAborted();
  const found = findColumns(frame, options), names = found.map((j) => frame.names[j]);
  const x = found.map((j) => readColumn(frame, j, rows));
  const [y, value] = options.y === undefined ? [] : [x.pop(), names.pop()];
  const tally = tallyColumns({ x, y }, new Plan(options, names), value);
  tally.leftOut.missing += blankRecords(grid, frame, options.skip).length;
  return new BinSummary(tally, grid.notes);
}
