import { mark } from "../base/caveats.ts";
import { type TableData, Tabular } from "../base/tabular.ts";
import { mean, type Region } from "../regions/mod.ts";
import { measurementToJSON } from "../regions/restore.ts";
import { cellColumns } from "./cells.ts";
import { headOf } from "./format.ts";
import { caveatsUnder, type Guarantee, withGuarantee } from "./guarantee.ts";

/** Private quantiles. Each list has an entry for every quantile of every bin of every group. */
export class ReleasedQuantiles extends Tabular {
  readonly guarantee!: Guarantee;
  /** The share of the rows that each value should have below it. */
  readonly quantiles!: Float64Array;
  readonly values!: Float64Array;
  /** Each value's bin. Empty without `edges`. */
  readonly regions!: readonly Region[];
  /** Each value's group, if there are groups. */
  readonly group?: readonly string[];
  /** About how many rows lie between a released value and the true quantile, on average, at the noisiest quantile. */
  readonly rankError!: number;

  /** @internal */
  constructor(fields: Omit<ReleasedQuantiles, keyof Tabular | "toJSON">) {
    super();
    Object.assign(this, fields);
    mark(this, caveatsUnder(this.guarantee));
  }

  /** The release as versioned plain data. `releaseFromJSON` reads it back. */
  toJSON(): object {
    const { guarantee, group, rankError } = this;
    return {
      ...headOf("quantiles", guarantee, true),
      group,
      rankError,
      measurements: this.regions.map((region) => measurementToJSON(mean(region))),
      quantiles: Array.from(this.quantiles),
      values: Array.from(this.values),
    };
  }

  tabulate(): TableData {
    const { columns, entries } = cellColumns(this.regions, this.group);
    return withGuarantee({
      columns: [...columns, "quantile", "value"],
      rows: Array.from(this.values, (value, i) => [...entries(i), this.quantiles[i], value]),
      notes: [
        `A value is typically ${Number(this.rankError.toPrecision(2))} rows from the true quantile. Unless there are ` +
        "ten times as many rows on each side of it, it may lie anywhere within the bounds.",
      ],
    }, this.guarantee);
  }
}
