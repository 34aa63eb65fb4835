import type { LoadedData } from "../../data/mod.ts";
import { InputError, show } from "../../lib/base/errors.ts";
import type { DataUse } from "./types.ts";

/** What a run records of a data set that it loaded. */
export type DataRecord = Omit<LoadedData, "value">;

/** The kinds of data that a result can come from. */
export type Origin = "real" | "stand-in" | "synthetic";

/** Where one figure, table or comparison came from. */
export interface Provenance {
  origins: Origin[];
  /** The sets that were simulated for want of the real ones. */
  standIns: string[];
  /** What must be printed with it. */
  notes: string[];
}

/** Works out the provenance of `item` from what it says it uses and what the whole run loaded. */
export function provenance(item: string, use: DataUse | undefined, loaded: readonly DataRecord[]): Provenance {
  if (use === "none") return { origins: [], standIns: [], notes: [] };
  if (use === "synthetic") return { origins: ["synthetic"], standIns: [], notes: ["Simulated data, by design."] };
  const names: string[] = loaded.map(({ name }) => name);
  if (use !== undefined && !(Array.isArray(use) && use.length && use.every((name) => names.includes(name)))) {
    throw new InputError(
      `The data of ${item} is ${show(use)}. Give "synthetic", "none", or a list of sets that the run loads: ` +
        `${names.join(", ") || "it loads none"}.`,
    );
  }
  const sets = loaded.filter(({ name }) => !use || use.includes(name));
  const standIns = sets.filter((set) => set.simulated).map(({ name }) => name);
  const credits = new Set(sets.filter((set) => !set.simulated).map(({ credit }) => credit.replace(/\.$/, "")));
  return {
    origins: [...new Set(sets.map((set): Origin => set.simulated ? "stand-in" : "real"))],
    standIns,
    notes: [
      ...standIns.length ? [`Simulated data: a stand-in for ${standIns.join(", ")}.`] : [],
      ...credits.size ? [`Data: ${[...credits].join("; ")}.`] : [],
    ],
  };
}
