import type { Guarantee } from "./guarantee.ts";

/**
 * The name and the newest version of a saved release. Version 2 added groups, people with several rows, bins without
 * edges, means with private counts, quantiles, and curves within bounds.
 */
export const RELEASE_FORMAT = { format: "unbin-release", version: 2 } as const;

/** How a saved release starts. One that needs nothing of version 2 stays in version 1, which every unbin can open. */
export function headOf(kind: string, guarantee: Guarantee, isNew = false): object {
  return { ...RELEASE_FORMAT, ...!isNew && guarantee.maxRows === undefined && { version: 1 }, kind, guarantee };
}
