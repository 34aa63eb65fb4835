import { InputError, show } from "../base/errors.ts";
import { Posterior } from "../gp/posterior.ts";
import type { Figure } from "./figure.ts";
import type { PlotOptions } from "./plots/options.ts";
import { plotPosterior } from "./plots/posterior.ts";

/**
 * The usual figure of a result: an estimate with its interval, over the data that it came from.
 *
 * ```ts
 * import { eq, fit, gp, interval, plot, total } from "unbin";
 * const bins = [0, 10, 20, 30].map((age) => total(interval(age, age + 10)));
 * plot(await fit(gp(eq()), bins, [15, 16, 112, 50]), { x: "Age (years)", y: "People per year of age" });
 * ```
 */
export function plot(result: Posterior, options: PlotOptions = {}): Figure {
  if (result instanceof Posterior) return plotPosterior(result, options);
  throw new InputError(
    `plot was given ${show(result)}. Give a result such as a posterior, or draw your own with chart.`,
  );
}
