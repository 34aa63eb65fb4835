/**
 * Age heaping: people who do not know their age give one that ends in 0 or 5. The reported counts are fitted as a
 * population times an effect of the last digit, which may change with age. That effect is then divided out.
 */
import { InputError } from "../base/errors.ts";
import { effectsOf } from "../gp/effects.ts";
import { fitRecipe } from "../gp/recipe.ts";
import type { Kernel } from "../kernels/kernel.ts";
import { vector } from "../linalg/mod.ts";
import { gather } from "../linalg/sums.ts";
import { average, sum } from "../math/statistics.ts";
import { frameOf, layOut } from "./layout.ts";
import { deathsPrior, populationPrior } from "./priors/ages.ts";
import { shapeTerm } from "./priors/curve.ts";
import type { Bins, Settings } from "./series.ts";

type Shapes = Record<string, (age: number) => number>;

export const HEAPING = {
  /** The sd of a digit's effect on the log scale: of 0 and 5, and of the others. Then that of its change with age. */
  round: { sd: 0.4, spread: 1 },
  other: { sd: 0.02, spread: 1.2 },
  change: { sd: 0.05, spread: 1 },
  /** The effects are straight between these ages. */
  knots: [0, 15, 30, 50, 70, 90],
  /** A corrected count is in doubt by these shares of its own correction and of the table's usual one. */
  doubt: { own: 0.06, usual: 0.09 },
};

/** 1 at knot k, falling straight to 0 at the knots beside it, and level beyond the last. */
function tent(k: number, age: number): number {
  const { knots } = HEAPING;
  const next = knots[age < knots[k] ? k - 1 : k + 1];
  return next === undefined ? 1 : Math.max(0, 1 - (age - knots[k]) / (next - knots[k]));
}

/** Babies are seldom called 0 for roundness, and children's ages are better known than adults'. */
function prefers(digit: number): (age: number) => number {
  return (age) => Math.floor(age) % 10 === digit && age >= 1 ? Math.min(1, 0.25 + age / 40) : 0;
}

function digitShapes(): Record<"round" | "other" | "change", Shapes> {
  const ofDigits = (digits: number[]): Shapes =>
    Object.fromEntries(digits.map((digit) => [`digit ${digit}`, prefers(digit)]));
  const changes = [0, 5].flatMap((digit) =>
    HEAPING.knots.map((
      knot,
      k,
    ) => [`digit ${digit} at ${knot}`, (age: number): number => prefers(digit)(age) * tent(k, age)])
  );
  return { round: ofDigits([0, 5]), other: ofDigits([1, 2, 3, 4, 6, 7, 8, 9]), change: Object.fromEntries(changes) };
}

/** The average of each age's factor with those of the ten years about it. Rounding moves people no further. */
function decadeMeans(factors: Float64Array): Float64Array {
  return vector(factors.length, (j) => {
    const decades = [j - 5, j - 4].map((from) => Math.max(0, Math.min(from, factors.length - 10)));
    return average(decades.map((from) => average(factors.subarray(from, from + 10))));
  });
}

/** The series with its heaps divided out, as noisy values, and with its total, which stays exact. */
export function* unheaped(source: Bins, settings: Settings): Generator<void, Bins> {
  if (settings.kind !== "count" || source.exposure || ![...source.from].every(Number.isInteger)) {
    throw new InputError(
      "`heaped` is for counts by whole years of age, with no exposure. Correct each column on its own.",
    );
  }
  const own: Settings = { kind: "count", variable: "age", step: 1, upper: settings.upper, references: [] };
  const frame = frameOf({ ...source, mean: undefined }, own);
  const layout = layOut(frame, frame.cells.volume, own);
  const shapes = digitShapes();
  const digits: Kernel[] = Object.entries(shapes).map(([name, of]) =>
    shapeTerm(name, layout, of, HEAPING[name as "round"])
  );
  const priors = [populationPrior(layout), deathsPrior(layout)].map((prior) => ({
    ...prior,
    terms: [...prior.terms, ...digits],
  }));
  const model = yield* fitRecipe(layout.observed, priors, 1);
  const { figures } = effectsOf(model.mixture, 0.95, Object.keys(shapes));
  const effects = Object.entries({ ...shapes.round, ...shapes.other, ...shapes.change });
  const factors = layout.centres.map((age) =>
    Math.exp(sum(effects.map(([name, shape]) => figures[name].estimate * shape(age))))
  );
  const means = decadeMeans(factors);
  const relative = gather(layout.sums, factors.map((factor, j) => factor / means[j]));
  const widths = gather(layout.sums, layout.cells.volume);
  const { from, to } = source;
  const full = source.values.map((value, i) => to[i] === Infinity ? value : value * widths[i] / relative[i]);
  // Whether people rounded out of the table cannot be seen, so its last years get half their correction, and as much doubt.
  const end = to.at(-1)!;
  const unseen = full.map((value, i) => from[i] > 5 * Math.floor((end - 1) / 5) ? (value - source.values[i]) / 2 : 0);
  const corrected = full.map((value, i) => value - unseen[i]);
  const total = sum(source.values);
  const values = corrected.map((value) => value * total / sum(corrected) || 0);
  const moves = values.map((value, i) => Math.abs(value - source.values[i]));
  const usual = sum(moves) / total || 0;
  const sd = values.map((value, i) => {
    // Who rounded is a matter of chance, whose variance is about the number who did.
    const moved = Math.max(average(moves.subarray(Math.max(0, i - 1), i + 2)), 1e-6 * Math.abs(value));
    const { own, usual: overall } = HEAPING.doubt;
    return Math.hypot(source.sd[i], Math.sqrt(moved), own * moved, overall * usual * value, unseen[i]);
  });
  if (source.sd.some((own) => own > 0)) return { ...source, values, sd };
  return { ...source, values, sd, total };
}
