/** The flags that ask `ungroup` for figures in place of the bins. */
import type { Command } from "commander";
import type { StatisticsOptions } from "../../ungroup/mod.ts";
import { number } from "../flags.ts";

type Asked = Pick<StatisticsOptions, "quantiles" | "top" | "bottom" | "below">;

export interface StatisticsFlags extends Asked {
  statistics?: boolean;
}

/** Numbers separated by commas. One that ends in % is a fraction. */
function list(flag: string): (text: string) => number[] {
  return (text) =>
    text.split(",").map((item, i) => {
      const value = number(`Item ${i + 1} of ${flag}`)(item.replace(/%\s*$/, ""));
      return /%\s*$/.test(item) ? Number((value / 100).toPrecision(14)) : value;
    });
}

/** Any of these flags implies --statistics. Undefined if none was given. */
export function figuresAskedBy({ statistics, quantiles, top, bottom, below }: StatisticsFlags): Asked | undefined {
  return statistics || quantiles || top || bottom || below ? { quantiles, top, bottom, below } : undefined;
}

export function addStatisticsFlags(command: Command): Command {
  return command
    .option("--statistics", "print the mean, quantiles and other figures in place of the bins")
    .option("--quantiles <p,...>", "the quantiles among those figures, such as 0.2,0.8", list("--quantiles"))
    .option("--top <p,...>", "the shares of the total that the top fractions have, such as 10%,1%", list("--top"))
    .option("--bottom <p,...>", "the same for the bottom fractions", list("--bottom"))
    .option("--below <x,...>", "the shares of the count below these values, such as a poverty line", list("--below"));
}
