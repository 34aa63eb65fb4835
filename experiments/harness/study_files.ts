// The files of one study.

import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { VERSION } from "../../lib/base/version.ts";
import { figureFragment } from "../../lib/display/html.ts";
import { type FigureOptions, type Table, table } from "../../lib/display/mod.ts";
import { writeAtomically } from "../../lib/io/files.ts";
import type { Exhibit, Study } from "./study.ts";
import { comparisonTable } from "./verdict.ts";

/** The endings of each figure's files, with their names in the report. */
export const FIGURE_FORMATS = { svg: "SVG", png: "PNG", pdf: "PDF" };
/** The same for each table. */
export const TABLE_FORMATS = { csv: "CSV", md: "Markdown", tex: "LaTeX" };

/** The version of `report.json`. A study that was saved in another is run again. */
export const REPORT_FORMAT = 2;

/** The content of `report.json`, from which the report shows a study without running it again. */
export interface SavedStudy extends Omit<Study, "figures" | "tables"> {
  format: number;
  /** The figure of its finding, or else its first, as a PNG in base 64. */
  picture?: { png: string; caption: string };
  /** When it finished, in ISO form. */
  finished: string;
  /** Figures and tables are fragments of HTML. */
  figures: Exhibit<string>[];
  tables: Exhibit<string>[];
}

/** Keeps a setting such as ε = Infinity readable, where JSON would write null. */
function readable(_key: string, value: unknown): unknown {
  if (typeof value === "bigint" || (typeof value === "number" && !Number.isFinite(value))) return String(value);
  if (value instanceof Map) return Object.fromEntries(value);
  return ArrayBuffer.isView(value) || value instanceof Set ? Array.from(value as Iterable<unknown>) : value;
}

/** CSV has no place for notes, so a column must say that the numbers are simulated. */
function withSimulatedColumn(source: Table): Table {
  const { columns, rows } = source.tabulate();
  return table({ columns: [...columns, "simulated"], rows: rows.map((row) => [...row, true]) });
}

/** Writes all of a study's files into `folder`. `seconds` is how long it took to compute. */
export async function writeStudy(
  study: Study,
  folder: string,
  { size, seconds }: { size?: FigureOptions["size"]; seconds: number },
): Promise<void> {
  for (const { id, content } of study.figures) {
    for (const ending of Object.keys(FIGURE_FORMATS)) await content.save(join(folder, `${id}.${ending}`), { size });
  }
  for (const { id, content, simulated } of study.tables) {
    for (const ending of Object.keys(TABLE_FORMATS)) {
      const exported = simulated && ending === "csv" ? withSimulatedColumn(content) : content;
      await exported.save(join(folder, `${id}.${ending}`), { label: `tab:${study.name}-${id}` });
    }
  }
  await comparisonTable(study.comparisons).save(join(folder, "comparison.csv"));

  const { name, title, seed, full, settings, data, origins } = study, finished = new Date().toISOString();
  const run = {
    experiment: name,
    title,
    seed,
    full,
    settings,
    simulated: origins.some((origin) => origin !== "real"),
    origins,
    data,
    timings: study.comparisons.filter(({ timing }) => timing).map(({ quantity }) => quantity),
    versions: { unbin: VERSION, ...Deno.version },
    platform: Deno.build.target,
    finished,
    seconds: Number(seconds.toFixed(2)),
  };
  const shown = study.figures.find(({ id }) => id === study.finding?.figure) ?? study.figures.at(0);
  const saved: SavedStudy = {
    ...study,
    format: REPORT_FORMAT,
    picture: shown && { png: await readFile(join(folder, `${shown.id}.png`), "base64"), caption: shown.caption ?? "" },
    finished,
    figures: await Promise.all(
      study.figures.map(async (figure) => ({ ...figure, content: await figureFragment(figure.content) })),
    ),
    tables: study.tables.map((table) => ({ ...table, content: table.content.html() })),
  };
  await writeAtomically(join(folder, "run.json"), `${JSON.stringify(run, readable, 2)}\n`);
  await writeAtomically(join(folder, "report.json"), JSON.stringify(saved, readable));
}
