/** Chooses the jobs and runs them. */
import { InputError } from "unbin";
import { type DataName, loadData, type LoadedData } from "../../data/mod.ts";
import { FAMILIES } from "./families/mod.ts";
import type { Job, Part } from "./job.ts";
import { type Row, runJob } from "./marks.ts";

/** One run of the scoreboard, as `--json` saves it. */
export interface Board {
  part: Part;
  rows: Row[];
}

/** `loadData`, reading each set once. */
function loader(): typeof loadData {
  const loaded = new Map<DataName, Promise<LoadedData>>();
  return <N extends DataName>(name: N) => {
    if (!loaded.has(name)) loaded.set(name, loadData(name));
    return loaded.get(name) as Promise<LoadedData<N>>;
  };
}

/** A filter is one or more whole steps of a job's name, such as "ages/uk" or "covariates". */
function matches({ name }: Job, filter: string): boolean {
  return `/${name}/`.includes(`/${filter.replace(/\/$/, "")}/`);
}

/** Scores the jobs that match any filter, or all if there is none. `onJob` is told of each before it starts. */
export async function score(
  part: Part,
  filters: string[],
  onJob?: (name: string, done: number, count: number) => void,
): Promise<Board> {
  const load = loader();
  const all = (await Promise.all(FAMILIES.map((family) => family({ load, part })))).flat();
  const unknown = filters.find((filter) => !all.some((job) => matches(job, filter)));
  if (unknown !== undefined) {
    const families = [...new Set(all.map(({ name }) => name.split("/")[0]))].join(", ");
    throw new InputError(`No job of the part "${part}" matches "${unknown}". Names start with ${families}.`);
  }
  const jobs = all.filter((job) => filters.length === 0 || filters.some((filter) => matches(job, filter)));
  const rows: Row[] = [];
  for (const job of jobs) {
    onJob?.(job.name, rows.length, jobs.length);
    const sets = await Promise.all(job.data.map((name) => load(name)));
    rows.push(await runJob(job, sets.some(({ simulated }) => simulated)));
  }
  return { part, rows };
}
