/** A private curve of y against a public x, by the mechanism that suits the public facts. */
import { knownOptions } from "../../base/checks.ts";
import { InputError } from "../../base/errors.ts";
import { privateList, RELEASE_OPTIONS } from "../options.ts";
import { binnedCurve } from "./binned.ts";
import { CURVE_OPTIONS, CurveDesign, type ReleaseCurveOptions } from "./design.ts";
import { gaussianCurve } from "./gaussian.ts";
import { ReleasedCurve } from "./released_curve.ts";

/**
 * The mean of the private y along the public x, with an interval. A row without an x is left out. The mechanism and the
 * bins are chosen from x, ε, δ and the bounds alone, and `notes` says what was chosen.
 *
 * ```ts
 * import { linspace, plot, releaseCurve } from "unbin";
 * const ages = linspace(0, 10, 1000);
 * const heights = ages.map((age) => 70 + 7 * age); // simulated
 * plot(await releaseCurve(ages, heights, { bounds: [40, 160], epsilon: 1 }));
 * ```
 */
export async function releaseCurve(
  x: ArrayLike<unknown>,
  y: ArrayLike<unknown>,
  options: ReleaseCurveOptions,
): Promise<ReleasedCurve> {
  knownOptions(options, "releaseCurve", [...RELEASE_OPTIONS, ...CURVE_OPTIONS]);
  const design = new CurveDesign(x, options);
  if (privateList(y, "y").length !== x.length) throw new InputError("x and y differ in length. Give one y for each x.");
  const choice = design.choose(options.epsilon);
  const request = { values: design.rows.map((row) => y[row]), options };
  const answers = await (choice.mechanism === "bins" ? binnedCurve : gaussianCurve)(design, choice, request);
  return new ReleasedCurve(design.questions, answers, {
    bounds: options.bounds,
    level: design.level,
    notes: choice.notes,
  });
}
