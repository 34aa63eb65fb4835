/** Lays a board out as a table, with a summary row for each group of jobs. */
import type { Sheet } from "../../lib/display/table_formats.ts";
import { average, sum } from "../../lib/math/statistics.ts";
import type { Board } from "./board.ts";
import { LEVELS } from "./job.ts";
import { bestPeer, geometricMean, type Marks, type Row } from "./marks.ts";

/** A row is marked when its error is more than this many times an earlier run's. */
const WORSE = 1.02;
const COVERAGES = LEVELS.map((level) => `${100 * level}%`);
const TEXT_COLUMNS = ["Job", "Unit", "Best peer", "Notes"];

type Marked = Row & { marks: Marks };
/** Cells by their column. */
type Line = Record<string, string | undefined>;

function isMarked(row: Row | undefined): row is Marked {
  return row?.marks !== undefined;
}

/** Three figures, and all those before the point. */
function figure(value: number): string {
  return Math.abs(value) >= 100 ? value.toFixed(0) : value.toPrecision(3);
}

function coverageCells(rows: Marked[]): Line {
  return Object.fromEntries(
    COVERAGES.map((column, k) => [column, average(rows.map(({ marks }) => marks.coverage[k])).toFixed(0)]),
  );
}

/** Our error over that of the same job in an earlier run. Errors on real and on simulated data are not compared. */
function change(row: Marked, earlier?: Board): number | undefined {
  const before = earlier?.rows.find(({ name }) => name === row.name);
  if (!isMarked(before) || String(before.simulated) !== String(row.simulated)) return undefined;
  return row.marks.error / before.marks.error;
}

/** True if the error has grown, or if more cases are refused or the job fails. */
function isWorse(row: Row, earlier?: Board): boolean {
  const before = earlier?.rows.find(({ name }) => name === row.name);
  if (!isMarked(before)) return false;
  return !isMarked(row) || row.refused > before.refused || (change(row, earlier) ?? 1) > WORSE;
}

function notesOn(row: Row, board: Board): string[] {
  const notes = row.simulated.map((what) => `simulated ${what}`);
  if (!isMarked(row)) return [...notes, `${row.failed ? "FAILED" : "unavailable"}: ${row.message}`];
  const { error, figures, worst } = row.marks;
  const control = board.rows.find(({ name }) => name === row.control);
  notes.push(
    ...Object.entries(figures).map(([name, value]) => `${name} ${Number.isInteger(value) ? value : figure(value)}`),
  );
  if (worst) notes.push(`worst ${worst.ratio.toFixed(2)} (${worst.name})`);
  if (isMarked(control)) notes.push(`${(error / control.marks.error).toFixed(3)} of ${control.name}`);
  if (row.refused) notes.push(`${row.refused} of ${row.cases} refused: ${row.message}`);
  return notes;
}

function jobLine(row: Row, board: Board, earlier?: Board): Line {
  const [peer, peerError] = bestPeer(row.peers);
  const line = {
    "Job": row.name,
    "Unit": row.unit,
    ...row.failed ? {} : { "Peer": figure(peerError), "Best peer": peer },
    "Notes": [...isWorse(row, earlier) ? ["WORSE"] : [], ...notesOn(row, board)].join("; "),
  };
  if (!isMarked(row)) return line;
  return {
    ...line,
    ...coverageCells([row]),
    "Error": figure(row.marks.error),
    "Ratio": (row.marks.error / peerError).toFixed(2),
    "Interval score": figure(row.marks.intervalScore),
    "Seconds": row.marks.seconds.toFixed(1),
    "Against": change(row, earlier)?.toFixed(3),
  };
}

function summaryLine(group: Row[], earlier?: Board): Line {
  const { name, peer } = group[0].summary;
  const rows = group.filter(isMarked);
  const line = { "Job": `Summary of ${name}`, "Best peer": peer ?? "each job's best" };
  if (rows.length === 0) return { ...line, "Notes": "unavailable" };
  const ratios = rows.map(({ marks, peers }) => marks.error / (peer ? peers[peer] : bestPeer(peers)[1]));
  const changes = rows.flatMap((row) => change(row, earlier) ?? []);
  const simulated = [...new Set(rows.flatMap((row) => row.simulated))].map((what) => `simulated ${what}`);
  const count = `${rows.length} of ${group.length} jobs`;
  return {
    ...line,
    ...coverageCells(rows),
    "Ratio": geometricMean(ratios).toFixed(2),
    "Seconds": sum(rows.map(({ marks }) => marks.seconds)).toFixed(1),
    "Against": changes.length ? geometricMean(changes).toFixed(3) : undefined,
    "Notes": [...simulated, count, `highest ratio ${Math.max(...ratios).toFixed(2)}`].join("; "),
  };
}

function footnotes({ rows }: Board, earlier?: Board): string[] {
  const notes = [
    "Ratio is our error over the best peer's, given the same information. A summary has the geometric mean of its " +
    "jobs' ratios.",
    `${COVERAGES.join(", ")}: per cent of the true values that those intervals hold. The interval score is in the ` +
    "error's unit, and lower is better.",
  ];
  if (rows.some(({ simulated }) => simulated.includes("data"))) {
    notes.push('Rows with "simulated data" ran on stand-ins, and say nothing of real data. Run "deno task data".');
  }
  if (earlier) {
    const worse = rows.filter((row) => isWorse(row, earlier)).length;
    notes.push(
      `Against is our error over the earlier run's. WORSE marks a ratio above ${WORSE}, or more refusals: ` +
        `${worse} of ${rows.length} rows.`,
    );
  }
  return notes;
}

/** The jobs of each family, and then its summaries. */
export function layOut(board: Board, earlier?: Board): Sheet {
  const families = Map.groupBy(board.rows, ({ name }) => name.split("/")[0]);
  const lines = [...families.values()].flatMap((rows) => [
    ...rows.map((row) => jobLine(row, board, earlier)),
    ...[...Map.groupBy(rows, ({ summary }) => summary.name).values()].map((group) => summaryLine(group, earlier)),
  ]);
  const header = [
    ...["Job", "Unit", "Error", "Peer", "Best peer", "Ratio", ...COVERAGES, "Interval score", "Seconds"],
    ...earlier ? ["Against"] : [],
    "Notes",
  ];
  return {
    title: `Scoreboard, part "${board.part}"`,
    header,
    rows: lines.map((line) => header.map((column) => line[column] ?? "")),
    numeric: header.map((column) => !TEXT_COLUMNS.includes(column)),
    notes: footnotes(board, earlier),
  };
}
