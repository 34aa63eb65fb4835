import { knownOptions, oneOf } from "../lib/base/checks.ts";
import { Random } from "../lib/math/random.ts";
import { defaultCache, readCache } from "./cache.ts";
import { CATALOGUE, DATA_NAMES, type DataName, type DataValue } from "./catalogue.ts";

/** A data set, with where it came from. */
export interface LoadedData<N extends DataName = DataName> {
  name: N;
  value: DataValue<N>;
  /** True for a stand-in. Every figure and table made from one must say so. */
  simulated: boolean;
  /** The line to print under a figure or table. A stand-in's says that it is simulated. */
  credit: string;
  /** The SHA-256 of each original file. A stand-in has none. */
  checksums: string[];
}

/** Options of `loadData`. */
export interface LoadOptions {
  /** The cache's folder. By default UNBIN_DATA_DIR, or else `.cache/data` in the checkout. */
  cache?: string;
  /** Gives the stand-in even if the real set is in the cache. */
  simulated?: boolean;
}

/**
 * A set from the cache that `deno task data` fills. If it is not there, a simulated stand-in of the same shape, which
 * is the same on every call. It never uses the network.
 */
export async function loadData<N extends DataName>(name: N, options: LoadOptions = {}): Promise<LoadedData<N>> {
  knownOptions(options, "loadData", ["cache", "simulated"]);
  const set = CATALOGUE[oneOf(name, "The data set", DATA_NAMES)];
  const real = options.simulated ? undefined : await readCache(options.cache ?? defaultCache(), name, set);
  return {
    name,
    value: (real?.value ?? set.simulate(new Random(name))) as DataValue<N>,
    simulated: !real,
    credit: real ? set.credit : `Simulated stand-in for ${name}`,
    checksums: real?.checksums ?? [],
  };
}
