import type { Random } from "../lib/math/random.ts";

/** One original file, pinned by its content. */
export interface Source {
  /** What messages call the file. A folder is searched by checksum, so a copy may have any name. */
  file: string;
  /** Absent where the file has no public address. */
  url?: string;
  sha256: string;
  bytes: number;
}

/** One way to make a set from original files. */
export interface Recipe<T> {
  sources: readonly Source[];
  /** Takes the files' contents, in the order of `sources`. The result must survive JSON. */
  prepare(files: Uint8Array[]): T | Promise<T>;
}

/** An entry of the catalogue. */
export interface DataSet<T = unknown> {
  title: string;
  credit: string;
  terms: string;
  /** Alternatives that give the same value. The first whose files can all be had is used. */
  recipes: readonly Recipe<T>[];
  /** A stand-in of the same shape, drawn from a model. It copies no record of the real set. */
  simulate(random: Random): T;
}
