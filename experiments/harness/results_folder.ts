import { existsSync } from "node:fs";
import { mkdir, readdir, readFile, rename, rm, rmdir } from "node:fs/promises";
import { join } from "node:path";
import { InputError } from "../../lib/base/errors.ts";
import { fileError, writeAtomically } from "../../lib/io/files.ts";
import { REPORT_FORMAT, type SavedStudy } from "./study_files.ts";

/** Marks a page as the report, which a run may replace. */
export const REPORT_MARK = '<meta name="generator" content="unbin report">';

/** What the folder holds of one experiment. A failure is newer than any study beside it. */
export interface Entry {
  name: string;
  study?: SavedStudy;
  failure?: string;
}

/** The result of `reading`, or undefined if there is no such file. */
async function unlessAbsent<T>(reading: Promise<T>, path: string): Promise<T | undefined> {
  try {
    return await reading;
  } catch (error) {
    if ((error as { code?: string }).code !== "ENOENT") throw fileError(error, "write", path);
  }
}

const textOf = (path: string): Promise<string | undefined> => unlessAbsent(readFile(path, "utf8"), path);

/** The layout of `results/`: the report, a folder for each study, and `.unfinished/` for runs that have not succeeded. */
export class ResultsFolder {
  readonly report: string;
  readonly #path: string;

  constructor(path: string) {
    this.#path = path;
    this.report = join(path, "index.html");
  }

  #unfinished(...parts: string[]): string {
    return join(this.#path, ".unfinished", ...parts);
  }

  /** Where an experiment's finished replicates are kept until it succeeds. */
  checkpoints(name: string): string {
    return this.#unfinished(name, "checkpoints");
  }

  /** Makes the folder. Refuses, before any work is done, to replace anything that an earlier run did not write. */
  async prepare(names: readonly string[]): Promise<void> {
    await mkdir(this.#path, { recursive: true }).catch((error) => {
      throw fileError(error, "write", this.#path);
    });
    const foreign = (path: string): InputError =>
      new InputError(`${path} is not from an earlier run, and would be replaced. Move it, or choose another --out.`);
    if ((await textOf(this.report))?.includes(REPORT_MARK) === false) throw foreign(this.report);
    for (const folder of names.map((name) => join(this.#path, name))) {
      const files = await unlessAbsent(readdir(folder), folder);
      if (files?.length && !(files.includes("run.json") && files.includes("comparison.csv"))) throw foreign(folder);
    }
  }

  /** Has `write` fill a new folder, which takes the place of the study's only once it is whole. */
  async replace(name: string, write: (folder: string) => Promise<void>): Promise<void> {
    const draft = this.#unfinished(name, crypto.randomUUID()), previous = `${draft}.previous`;
    const target = join(this.#path, name);
    try {
      await write(draft);
      if (existsSync(target)) await rename(target, previous);
      await rename(draft, target);
    } catch (error) {
      if (existsSync(previous)) await rename(previous, target);
      await rm(draft, { recursive: true, force: true });
      throw fileError(error, "write", target);
    }
  }

  /** Forgets an experiment's failure. A full run's checkpoints go too, but a quick run must not cost anyone those. */
  async recordSuccess(name: string, full: boolean): Promise<void> {
    const folder = this.#unfinished(name);
    for (const entry of await readdir(folder)) {
      if (full || entry !== "checkpoints") await rm(join(folder, entry), { recursive: true, force: true });
    }
    await rmdir(folder).catch(() => {});
  }

  /** Keeps a failure, for the report to show until the experiment next succeeds. */
  async recordFailure(name: string, message: string): Promise<void> {
    await writeAtomically(this.#unfinished(name, "failure.txt"), message);
  }

  /** What is there of each experiment, from this run and earlier ones. */
  async entries(names: readonly string[]): Promise<Entry[]> {
    // This succeeds only if no run is unfinished.
    await rmdir(this.#unfinished()).catch(() => {});
    const entries = await Promise.all(names.map(async (name): Promise<Entry> => {
      const failure = await textOf(this.#unfinished(name, "failure.txt"));
      try {
        const text = await textOf(join(this.#path, name, "report.json"));
        const study: SavedStudy | undefined = text === undefined ? undefined : JSON.parse(text);
        if (!study || study.format === REPORT_FORMAT) return { name, failure, study };
        return { name, failure: failure ?? "Its results are from another version of unbin. Run it again." };
      } catch {
        return { name, failure: failure ?? "Its report.json cannot be read. Run it again." };
      }
    }));
    return entries.filter(({ study, failure }) => study || failure !== undefined);
  }
}
