import { knownOptions, whole } from "../../lib/base/checks.ts";
import { InputError, show } from "../../lib/base/errors.ts";
import { Figure, type Table, table } from "../../lib/display/mod.ts";
import { knownName, ROOT } from "./catalogue.ts";
import { DEFAULT_SEED, type Exhibit, runStudy, type Study } from "./study.ts";
import { comparisonTable } from "./verdict.ts";

/** What a notebook gets from an experiment. */
export interface ExperimentResults {
  /** What the run found, in a sentence. */
  finding?: string;
  /** By id. One that needs the full size is a notice that says so. */
  figures: Readonly<Record<string, Figure>>;
  /** By id. */
  tables: Readonly<Record<string, Table>>;
  /** Our numbers beside the published ones. */
  comparison: Table;
}

/** Names that `await`, `JSON.stringify` and Jupyter try on any object, to learn what it is. */
const PROBES = ["then", "toJSON"];

/** Exhibits by id. A misspelt id throws, where `undefined` would leave a notebook's cell silently blank. */
function byId<T>(exhibits: Exhibit<T>[], owner: string, kind: string): Record<string, T> {
  const record = Object.fromEntries(exhibits.map(({ id, content }) => [id, content]));
  const listing = `Its ${kind}s are: ${Object.keys(record).join(", ") || "none"}.`;
  Object.defineProperty(record, Symbol.for("Jupyter.display"), { value: () => ({ "text/plain": listing }) });
  return new Proxy(record, {
    get(target, id) {
      if (typeof id === "symbol" || id in target || PROBES.includes(id)) return Reflect.get(target, id);
      throw new InputError(`${owner} has no ${kind} "${id}". ${listing}`);
    },
  });
}

/** A study as a notebook sees it. */
export function resultsOf({ name, figures, tables, omitted, finding, comparisons }: Study): ExperimentResults {
  const notices = <T>(kind: string, notice: (what: string) => T): Exhibit<T>[] =>
    omitted.filter((item) => item.kind === kind).map(({ id, what }) => ({ id, content: notice(what) }));
  const title = "Left out at the quick size: run with { full: true }";
  const layout = { height: 150, xaxis: { visible: false }, yaxis: { visible: false } };
  const figureNotices = notices("figure", (what) => new Figure({ data: [], layout, title, notes: [what] }));
  const tableNotices = notices("table", (what) => table({ columns: [title], rows: [[what]] }));
  return {
    finding: finding?.sentence,
    figures: byId([...figures, ...figureNotices], name, "figure"),
    tables: byId([...tables, ...tableNotices], name, "table"),
    comparison: comparisonTable(comparisons),
  };
}

/**
 * Runs an experiment and gives its figures and tables. It writes nothing. The numbers are those of
 * `deno task experiment` at the same size and seed.
 */
export async function runExperiment(
  name: string,
  options: { full?: boolean; seed?: number } = {},
): Promise<ExperimentResults> {
  knownOptions(options, "runExperiment", ["full", "seed"]);
  const { full = false, seed = DEFAULT_SEED } = options;
  if (typeof full !== "boolean") throw new InputError(`full is ${show(full)}. Give true or false.`);
  return resultsOf(await runStudy(knownName(name, ROOT), { root: ROOT, full, seed: whole(seed, "The seed", 0) }));
}
