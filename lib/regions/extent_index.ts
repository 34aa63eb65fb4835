import type { Extent } from "./clipping.ts";

/** The positions, in increasing order, of the indexed extents that meet one more. */
export type Search = (extent: Extent) => number[];

/** Indexes extents in a packed R-tree. */
export async function indexExtents(extents: readonly Extent[]): Promise<Search> {
  if (extents.length === 0) return () => [];
  const { default: Flatbush } = await import("flatbush");
  const tree = new Flatbush(extents.length);
  for (const { low, high } of extents) tree.add(low[0], low[1], high[0], high[1]);
  tree.finish();
  return ({ low, high }) => tree.search(low[0], low[1], high[0], high[1]).sort((a, b) => a - b);
}
