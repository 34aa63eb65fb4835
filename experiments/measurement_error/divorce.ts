/** Real data with a standard error on both axes. */
import { regress, table } from "unbin";
import { plotRegression, plotTraces } from "../../lib/display/plots/regression.ts";
import { average, quantiles } from "../../lib/math/statistics.ts";
import type { Context } from "../mod.ts";

export async function divorce(context: Context): Promise<void> {
  const { value } = await context.data("divorce"), random = context.random.stream("divorce"), data = ["divorce"];
  const at = quantiles(value.marriageRate, [0.25, 0.75]),
    plan = context.full ? { draws: 2000 } : { chains: 2 };
  const errors = { xError: value.marriageRateError, yError: value.divorceRateError };
  const result = await regress(value.marriageRate, value.divorceRate, { ...errors, at, random, ...plan });
  context.figure(
    "divorce",
    plotRegression(result, { x: "Marriages per 1,000 adults", y: "Divorces per 1,000 adults" }),
    {
      caption: "Divorce against marriage in US states. Small states have the large errors.",
      data,
    },
  );
  context.figure("divorce-traces", plotTraces(result.diagnostics, { y: "Divorces per 1,000" }), {
    caption: "The chains behind that curve.",
    data,
  });
  const slopes = ([["Corrected", result], ["Naive", result.naive!]] as const).map(([curve, own]) => {
    const draws = own.sample(at, { count: 2000, random }).to2DArray().map(([a, b]) => (b - a) / (at[1] - at[0]));
    const [lower, upper] = quantiles(draws, [0.025, 0.975]);
    return { curve, slope: average(draws), lower, upper };
  });
  context.table("divorce-slope", table(slopes, { digits: 3 }), {
    caption:
      "Divorces per marriage between the quartiles of the marriage rate, with a 95% interval. It is no causal effect.",
    data,
  });
}
