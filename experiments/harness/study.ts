import { fileURLToPath } from "node:url";
import { loadData } from "../../data/mod.ts";
import { isList, knownOptions } from "../../lib/base/checks.ts";
import { InputError, show } from "../../lib/base/errors.ts";
import { Figure, progress } from "../../lib/display/mod.ts";
import { Table } from "../../lib/display/table.ts";
import { Random } from "../../lib/math/random.ts";
import { moduleAddress, threadCount } from "../../lib/threads/pool.ts";
import { loadExperiment } from "./catalogue.ts";
import { Checkpoint, codeChecksum } from "./checkpoint.ts";
import { type DataRecord, type Origin, provenance } from "./provenance.ts";
import { runReplicates } from "./replicates.ts";
import type { Comparison, Context, ExhibitOptions } from "./types.ts";
import { judge, type Judged } from "./verdict.ts";

/** The seed of a run that names none. */
export const DEFAULT_SEED = 0;

/** A figure or table of a study. */
export interface Exhibit<T> extends ExhibitOptions {
  id: string;
  content: T;
  /** Whether any of its data were simulated. It is known once the run has ended. */
  simulated?: boolean;
}

/** All that one run of an experiment produced. */
export interface Study {
  name: string;
  title: string;
  question: string;
  paper?: string;
  seed: number;
  full: boolean;
  settings: Record<string, unknown>;
  data: DataRecord[];
  origins: Origin[];
  figures: Exhibit<Figure>[];
  tables: Exhibit<Table>[];
  /** The figures and tables that need the full size. */
  omitted: { kind: "figure" | "table"; id: string; what: string }[];
  finding?: { sentence: string; figure: string };
  comparisons: Judged[];
}

/** Options of `runStudy`. */
export interface StudyOptions {
  /** The address of the folder that holds the experiments. */
  root: string;
  full: boolean;
  seed: number;
  /** The folder in which finished replicates are kept. Without one, nothing is written. */
  checkpoints?: string;
  /** Draws no progress bars, which would overwrite those of an experiment that runs beside this one. */
  quiet?: boolean;
}

/** Adds an exhibit, whose id must be a safe file name even where case is ignored. */
function addExhibit<T>(list: Exhibit<T>[], kind: string, exhibit: Exhibit<T>): void {
  const { id } = exhibit;
  if (typeof id !== "string" || !/^[a-z\d][\w-]*$/i.test(id)) {
    throw new InputError(`A ${kind}'s id is ${show(id)}. Use letters, digits, - and _, as in "${kind}-2".`);
  }
  if (["comparison", ...list.map((other) => other.id.toLowerCase())].includes(id.toLowerCase())) {
    throw new InputError(`The ${kind} id "${id}" is taken. Choose another.`);
  }
  list.push(exhibit);
}

function replicator(study: Study, random: Random, { root, checkpoints, quiet }: StudyOptions): Context["replicates"] {
  // Taken now, while the files on disk are still the code that is running.
  const folders = [import.meta.resolve("../../lib"), import.meta.resolve("../../data"), root];
  const code = checkpoints && codeChecksum(folders.map((folder) => fileURLToPath(folder)));
  const labels = new Set<string>();
  return async <Result>(...[label, task, list, shared]: Parameters<Context["replicates"]>): Promise<Result[]> => {
    if (labels.has(label)) {
      throw new InputError(`Two sets of replicates are labelled "${label}", and would draw alike. Rename one.`);
    }
    labels.add(label);
    if (!isList(list)) throw new InputError(`The items of "${label}" are ${show(list)}. Give an array.`);
    const items = Array.from(list), stream = random.stream("replicates", label), { settings, data, full } = study;
    const work = [moduleAddress(task.module), task.name];
    const inputs = { stream: stream.key, full, settings, data, code, work, items, shared };
    return await runReplicates(task, items, {
      shared,
      random: stream,
      // A full run is known to be long, and its first replicate may be too long to wait for.
      threads: full ? threadCount() : undefined,
      checkpoint: checkpoints ? new Checkpoint(checkpoints, inputs) : undefined,
      onProgress: quiet ? undefined : progress(label),
    }) as Result[];
  };
}

/** Runs an experiment, and marks each of its results with where its data came from. */
export async function runStudy(name: string, options: StudyOptions): Promise<Study> {
  const { root, full, seed } = options;
  const random = new Random(seed).stream(name);
  const experiment = await loadExperiment(name, root), { title, question, paper } = experiment;
  const empty = { settings: {}, data: [], origins: [], figures: [], tables: [], omitted: [], comparisons: [] };
  const study: Study = { name, title, question, paper, seed, full, ...empty };
  const comparisons: Comparison[] = [];

  await experiment.run({
    full,
    random,
    async data(name, options) {
      const set = await loadData(name, options), { value: _, ...record } = set;
      if (!study.data.some((other) => other.name === name && other.simulated === set.simulated)) {
        // Sorted, since sets that are loaded together arrive in any order.
        study.data = [...study.data, record].sort((a, b) => a.name < b.name ? -1 : 1);
      }
      return set;
    },
    settings: (record) => void Object.assign(study.settings, structuredClone(record)),
    replicates: replicator(study, random, options),
    figure(id, content, options) {
      knownOptions(options, "figure", ["caption", "data"]);
      if (!(content instanceof Figure)) throw new InputError(`The figure "${id}" is ${show(content)}. Give a Figure.`);
      addExhibit(study.figures, "figure", { id, content, ...options });
    },
    table(id, content, options = {}) {
      knownOptions(options, "table", ["caption", "data"]);
      if (!(content instanceof Table)) throw new InputError(`The table "${id}" is ${show(content)}. Use table(…).`);
      addExhibit(study.tables, "table", { id, content, ...options });
    },
    omit: (kind, id, what) => void study.omitted.push({ kind, id, what }),
    finding(sentence, figure) {
      study.finding = { sentence, figure };
    },
    compare(comparison) {
      // Judged at once only to fail at the line that is wrong.
      judge(comparison, { full });
      comparisons.push({ ...comparison });
    },
  });

  const ids = study.figures.map(({ id }) => id);
  if (study.finding && !ids.includes(study.finding.figure)) {
    throw new InputError(`The finding's figure is ${show(study.finding.figure)}. Choose from: ${ids.join(", ")}.`);
  }

  // Marking waits until now, so that it covers what was added before its data set was loaded.
  const origins = new Set(provenance(name, undefined, study.data).origins);
  for (const exhibit of [...study.figures, ...study.tables]) {
    const source = provenance(`"${exhibit.id}"`, exhibit.data, study.data);
    exhibit.simulated = source.origins.some((origin) => origin !== "real");
    for (const note of source.notes) exhibit.content = exhibit.content.withNote(note);
    for (const origin of source.origins) origins.add(origin);
  }
  for (const comparison of comparisons) {
    const source = provenance(`"${comparison.quantity}"`, comparison.data, study.data);
    study.comparisons.push(judge(comparison, { standIns: source.standIns, full }));
    for (const origin of source.origins) origins.add(origin);
  }
  return { ...study, origins: [...origins].sort() };
}
