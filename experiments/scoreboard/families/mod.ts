import type { Family } from "../job.ts";
import { ages } from "./ages.ts";
import { examples } from "./examples.ts";
import { grids } from "./grids.ts";
import { heaped } from "./heaped.ts";
import { incomes } from "./incomes.ts";
import { life } from "./life.ts";
import { maps } from "./maps.ts";
import { noisy } from "./noisy.ts";
import { open } from "./open.ts";
import { privateCurves } from "./private.ts";
import { series } from "./series.ts";
import { shares } from "./shares.ts";
import { sums } from "./sums.ts";
import { years } from "./years.ts";

/** Every family, in the order that they are printed. To add one, write a file that lists its jobs and name it here. */
export const FAMILIES: Family[] = [
  ages,
  open,
  noisy,
  years,
  examples,
  sums,
  heaped,
  shares,
  life,
  incomes,
  series,
  maps,
  grids,
  privateCurves,
];
