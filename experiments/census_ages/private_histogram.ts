/** Figures 1a, 1c and 1d of Smith, Zwiessele and Lawrence, Differentially Private Gaussian Processes. */
import { chart } from "unbin";
import { average, extent } from "../../lib/math/statistics.ts";
import type { Context } from "../mod.ts";
import { AXES, BAND, COLOURS, curve, histogram } from "./exact_counts.ts";
import { AGES, bandsOf, centroid, integral, release, type scoreLengthscales } from "./methods.ts";

const EPSILON = 1;
/** The papers' lengthscale l, in years. */
const LENGTHS = [2, 3, 4, 5, 6, 8, 10, 12, 15, 20, 25, 30];

async function oneRelease(context: Context, counts: number[]): Promise<void> {
  const bands = release(bandsOf(counts), EPSILON, context.random.stream("one release"));
  // Laplace noise of scale b stays within b ln 20 with probability 0.95.
  const error = Math.log(20) / EPSILON / bands.measurements[0].mass;
  const figure = chart(AXES, [
    { kind: "bins", name: "Released bands, with 95% of their noise", ...histogram(bands), error, colour: "grey" },
    { kind: "points", name: "Census", x: AGES.map((age) => age + 0.5), y: counts, symbol: "x", size: 5, colour: 0 },
    curve("Integral", await integral(bands), 110, BAND),
  ]);
  context.figure("private-histogram", figure, {
    caption: `The privacy paper's figure 1a. The integral kernel on one release at ε = ${EPSILON}, students included.`,
  });
}

async function byLengthscale(context: Context, counts: number[]): Promise<void> {
  const draws = context.full ? 500 : 5,
    task = { module: import.meta.resolve("./methods.ts"), name: "scoreLengthscales" };
  context.settings({ lengthscaleSweep: { epsilon: EPSILON, l: LENGTHS, draws } });
  type Errors = Awaited<ReturnType<typeof scoreLengthscales>>;
  const shared = { counts, lengths: LENGTHS };
  const runs = await context.replicates<Errors>("Lengthscales", task, Array(draws).fill(EPSILON), shared);
  const errors = (name: keyof Errors): number[] => LENGTHS.map((_, k) => average(runs.map((run) => run[name][k])));
  const figure = chart(
    { x: "Lengthscale l (years)", y: "RMSE (people per year)" },
    ([["Simple", "dot"], ["Centroid", "dash"], ["Integral", "solid"]] as const).map(([name, dash]) => (
      { kind: "line", name, x: LENGTHS, y: errors(name), colour: COLOURS[name], dash }
    )),
  );
  context.figure("lengthscales", figure, {
    caption: `The privacy paper's figure 1c. The error at each fixed lengthscale, over ${draws} releases at ` +
      `ε = ${EPSILON}. The kernel's variance and a further noise are learned.`,
  });

  const losses = LENGTHS.filter((_, k) => errors("Integral")[k] >= errors("Centroid")[k]);
  const worst = extent(errors("Integral").map((error, k) => 100 * (error / errors("Centroid")[k] - 1)))[1];
  context.compare({
    quantity: "Figure 1c: lengthscales at which the integral kernel is not the better",
    ours: losses.length,
    atMost: 0,
    needsFull: true,
    note: `The paper finds none. Of ${LENGTHS.length} from ${LENGTHS[0]} to ${LENGTHS.at(-1)} years` +
      (losses.length ? `. The centroids lead at l = ${losses.join(", ")}, by ${worst.toFixed(1)}% at most.` : "."),
  });
  for (const name of ["Centroid", "Integral"] as const) {
    context.compare({
      quantity: `Figure 1c: best RMSE ÷ that of the bin heights: ${name}`,
      ours: extent(errors(name))[0] / errors("Simple")[0],
      atMost: 1,
      note: "The paper says that both beat the bin heights at the right lengthscale.",
    });
  }
}

async function wideBands(context: Context, counts: number[]): Promise<void> {
  const bands = bandsOf(counts, 20), fixed = { lengthscale: 10 / Math.SQRT2 };
  const figure = chart(AXES, [
    { kind: "bins", name: "Bands of 20 years", ...histogram(bands), colour: "grey" },
    curve("Centroid", await centroid(bands, { fixed }), 120),
    curve("Integral", await integral(bands, { fixed }), 120),
  ]);
  context.figure("wide-bands", figure, {
    caption: "The privacy paper's figure 1d, with no noise and l = 10 years. The centroid curve passes through the " +
      "middle of each top. The integral curve encloses each band's area.",
  });
}

export async function privateHistogram(context: Context, counts: number[]): Promise<void> {
  for (const part of [oneRelease, byLengthscale, wideBands]) await part(context, counts);
}
