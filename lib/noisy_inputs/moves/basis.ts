/** The sampler that draws the whole curve. Given it, the rows are independent, so a sweep is linear in their number. */
import { decayInPlace } from "../../linalg/mod.ts";
import type { BasisCurve } from "../curves/basis.ts";
import { drawInput, type Points } from "../inputs.ts";
import { Line } from "./line.ts";
import { carryNoise, moveNoise, type NoiseMove } from "./noise.ts";
import { accepts, type Sweep } from "./sweep.ts";

type Drawn = (points: Points) => Float64Array;

/**
 * For each row, evenly spaced candidates across its window, one of which is its present input. Each of them would give
 * the same set, so choosing among them by their density is a Gibbs step, and it can leap between branches of the curve.
 */
class Comb {
  readonly #places: Float64Array;
  readonly #energies: Float64Array;
  readonly #fitted: Float64Array;

  constructor(private readonly sweep: Sweep, line: Line, curve: Drawn, private readonly teeth: number) {
    const { state: { z }, axis } = sweep, n = z[0].length;
    const places = this.#places = new Float64Array(n * teeth), energies = this.#energies = new Float64Array(n * teeth);
    for (let i = 0, p = 0; i < n; i++) {
      const reach = line.reach(i), middle = line.middle(i), own = z[axis][i];
      // A row that is outside its window stays there.
      const gap = Math.abs(own - middle) < reach ? 2 * reach / teeth : 0;
      for (let k = 0, place = own; k < teeth; k++, p++) {
        energies[p] = line.energy(i, places[p] = place);
        if (gap && (place += gap) >= middle + reach) place -= 2 * reach;
      }
    }
    const repeated = (values: Float64Array): Float64Array => places.map((_, p) => values[(p / teeth) | 0]);
    this.#fitted = curve(z.map((values, a) => a === axis ? places : repeated(values)));
  }

  /** The candidates' weights at some noise, and the log density of the outputs with the candidates summed out. */
  weigh(shared: number): { weights: Float64Array; logDensity: number } {
    const { y, known } = this.sweep.problem, { teeth } = this, energies = this.#energies, fitted = this.#fitted;
    const weights = new Float64Array(energies.length);
    let logDensity = 0;
    for (let i = 0, from = 0; i < y.length; i++, from += teeth) {
      const half = 0.5 / (known[i] + shared);
      let least = Infinity;
      for (let p = from; p < from + teeth; p++) {
        const residual = y[i] - fitted[p], energy = weights[p] = energies[p] + half * residual * residual;
        if (energy < least) least = energy;
      }
      for (let p = from; p < from + teeth; p++) weights[p] = weights[p] - least < 1000 ? weights[p] - least : 1000;
      logDensity -= least;
    }
    decayInPlace(weights);
    for (let i = 0, from = 0; i < y.length; i++, from += teeth) {
      for (let p = from + 1; p < from + teeth; p++) weights[p] += weights[p - 1];
      logDensity += Math.log(weights[from + teeth - 1] / Math.sqrt(known[i] + shared));
    }
    return { weights, logDensity };
  }

  /** Moves each row to one of its candidates, given their running totals of weight. Gives the curve there. */
  choose(weights: Float64Array): Float64Array {
    const { state: { z }, axis, random } = this.sweep, { teeth } = this, fitted = new Float64Array(z[0].length);
    for (let i = 0; i < fitted.length; i++) {
      let p = i * teeth;
      for (const u = random.uniform() * weights[p + teeth - 1]; weights[p] < u;) p++;
      z[axis][i] = this.#places[p];
      fitted[i] = this.#fitted[p];
    }
    return fitted;
  }
}

/** Moves the true inputs, and the shared noise in two ways, each with its stride. */
export function basisSweep(sweep: Sweep, posterior: BasisCurve, [combed, carried]: NoiseMove[]): void {
  const { problem, state: { z, values }, population, axis, random } = sweep, { inputs, y, known } = problem;
  const curve = posterior.draw(random), line = new Line(problem, population, z, axis), { extra } = combed;
  // Off a line, each candidate costs a row of the kernel.
  const comb = new Comb(sweep, line, curve, z.length === 1 ? 10 : 4);

  // Given the inputs, their residuals pin the noise. With the candidates summed out it moves more freely (Neal, 2011).
  const present = comb.weigh(values.at(-1)! + extra);
  let proposed = present;
  const taken = moveNoise(
    sweep,
    combed,
    (noise) => (proposed = comb.weigh(noise + extra)).logDensity - present.logDensity,
  );
  const fitted = comb.choose((taken ? proposed : present).weights);
  carryNoise(sweep, { line, along: (places) => curve(z.with(axis, places)), fitted }, carried);
  const shared = values.at(-1)! + extra;

  // The comb never leaves its own teeth, so each row also takes a short step or, now and then, a fresh draw.
  const moved = z.map((own) => own.slice()), gains = new Float64Array(y.length), point = new Float64Array(z.length);
  for (let i = 0; i < y.length; i++) {
    if (random.uniform() < 0.25) {
      drawInput(inputs, i, point, random);
      for (let a = 0; a < z.length; a++) moved[a][i] = point[a];
      gains[i] = population.logDensity(i, moved, i) - population.logDensity(i, z, i);
    } else {
      moved[axis][i] += line.step(i, known[i] + shared, random);
      gains[i] = line.energy(i, z[axis][i]) - line.energy(i, moved[axis][i]);
    }
  }
  for (let i = 0, next = curve(moved); i < y.length; i++) {
    const before = y[i] - fitted[i], after = y[i] - next[i];
    if (!accepts(gains[i] + (before * before - after * after) / (2 * (known[i] + shared)), random)) continue;
    for (let a = 0; a < z.length; a++) z[a][i] = moved[a][i];
  }
}
