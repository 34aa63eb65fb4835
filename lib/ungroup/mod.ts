export { type BinHeights, binHeights, type CentroidFit, fitCentroids } from "./baselines.ts";
export { type Grid, type GridUngrouping, ungroupGrid, type UngroupGridOptions } from "./grid.ts";
export type { Series, SeriesSource, UngroupOptions } from "./series.ts";
export { ungroup } from "./ungroup.ts";
export { type StatisticsTable, ungroupStatistics, type UngroupStatisticsOptions } from "./statistics_table.ts";
export type { Ungrouping } from "./ungrouping.ts";
export type { StatisticsOptions } from "./statistics.ts";
