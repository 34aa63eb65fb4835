import { InputError, show } from "../base/errors.ts";
import { sum } from "../math/statistics.ts";
import { checkRegion, type Piece, Region, type RegionJSON } from "./region.ts";

/** A region whose mean is a weighted mean over other regions: a union, or points or boxes that stand in for a shape. */
export class Composite extends Region {
  readonly low: readonly number[];
  readonly high: readonly number[];

  /** @param shares One per part, summing to one. */
  constructor(readonly parts: readonly Region[], readonly shares: readonly number[], readonly volume: number) {
    super();
    this.low = parts[0].low.map((_, k) => parts.reduce((least, part) => Math.min(least, part.low[k]), Infinity));
    this.high = parts[0].low.map((_, k) => parts.reduce((most, part) => Math.max(most, part.high[k]), -Infinity));
  }

  pieces(): Piece[] {
    return this.parts.flatMap((part, p) =>
      part.pieces().map((piece) => ({ ...piece, share: piece.share * this.shares[p] }))
    );
  }

  toJSON(): RegionJSON {
    return { parts: this.parts.map((part) => part.toJSON()), shares: this.shares, volume: this.volume };
  }

  override toString(): string {
    return `a region of ${this.parts.length} parts`;
  }
}

/** One region made of separate parts. A total over it is the sum of the parts' totals, so an overlap counts twice. */
export function union(parts: readonly Region[]): Region {
  if (!Array.isArray(parts) || parts.length === 0) {
    throw new InputError(`union was given ${show(parts)}. Give an array of one or more regions.`);
  }
  parts.forEach((part, p) => {
    if (checkRegion(part, `parts[${p}]`).dimension === parts[0].dimension) return;
    throw new InputError(
      `parts[${p}] has dimension ${part.dimension} but parts[0] has ${parts[0].dimension}. Give them the same axes.`,
    );
  });
  const volume = sum(parts.map((part) => part.volume));
  return new Composite([...parts], parts.map((part) => part.volume / volume), volume);
}
