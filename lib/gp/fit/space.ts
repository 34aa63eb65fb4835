/**
 * Where to search. Every start and default bound is a multiple of a scale of the data, and the search is in logs, so a
 * change of units only shifts it.
 */
import { variances } from "../../kernels/covariance.ts";
import type { Hyperprior, Kernel, Parameter } from "../../kernels/kernel.ts";
import { Random } from "../../math/random.ts";
import { average, extent, linspace, median, sum } from "../../math/statistics.ts";
import { asMeans, type Design, designOf } from "../../regions/design.ts";
import type { Data, Model, NoiseTerm } from "../model.ts";
import type { Limits } from "./options.ts";

/** The finest detail that the data resolve along some axes, and their whole range. */
interface Reach {
  finest: number;
  span: number;
}

/** A place to start. Starts of one family differ only in their noise. */
export interface Start {
  values: Float64Array;
  family: number;
}

export interface SpaceOptions {
  limits: readonly Limits[];
  /** Whether hyperparameters that have no prior get a broad one. */
  hyperpriors: boolean;
  /** Whether the likelihood is Gaussian, so that its overall scale has a closed form. */
  mayProfile?: boolean;
}

const NOISE_SHARES = [1e-4, 0.02, 0.5];
/** The spreads of the broad priors, in the log. A variance's allows its sd a factor of three either way. */
const SPREADS = { variance: 2.2, noise: 3, length: 1, other: 1 };
/** Data that lie this many of their own standard deviations from the prior's mean are far from it. */
const FAR = 30;

function averageOf(count: number, term: (i: number) => number): number {
  let total = 0;
  for (let i = 0; i < count; i++) total += term(i);
  return total / count;
}

function reaches({ shapes: { axes, count } }: Design): Reach[] {
  return axes.map(({ low, high }) => {
    const span = extent(high)[1] - extent(low)[0];
    const width = median(low.map((from, p) => high[p] - from)), even = span / count ** (1 / axes.length);
    return { finest: Math.min(width || even, even), span };
  });
}

/** The hyperparameters of the kernel and then of the noise, with their ranges and starts. */
export class Space {
  readonly parameters: Parameter[];
  /** The indices of those that the optimiser moves. */
  readonly free: number[];
  /** Whether the overall scale is solved in closed form, leaving the first variance out of the search. */
  readonly profiled: boolean;
  /** The prior of each free one that has any. */
  readonly priors: (Hyperprior | undefined)[];
  /** Set if the data lie far from a mean that was left at zero. */
  readonly meanWarning?: string;
  private readonly limits: readonly Limits[];
  readonly #reach: Reach[];
  /** The mean square of the data about their mean, per unit of mass. */
  readonly #signal: number;
  /** For each noise term, the variance at which it would explain all of the signal. */
  readonly #noiseScales: number[];
  /** A few of the measurements, as means: enough to tell how much variance a kernel gives them. */
  readonly #probes: Design;

  constructor(
    private readonly model: Model,
    data: Data,
    terms: readonly NoiseTerm[],
    { limits, hyperpriors, mayProfile = false }: SpaceOptions,
  ) {
    this.limits = limits;
    const { design, values, measurements } = data, { mass } = design;
    const noise = terms.map(({ name }): Parameter => ({ name, value: 1, role: "variance", given: false }));
    this.parameters = [...model.kernel.parameters, ...noise];
    this.#reach = reaches(design);
    const n = design.size, level = model.mean === "estimate" ? averageOf(n, (i) => values[i] / mass[i]) : model.mean;
    const spread = averageOf(n, (i) => (values[i] / mass[i] - level) ** 2), varies = spread > 1e-24 * level ** 2;
    const perMass = (noise: Float64Array): number => averageOf(n, (i) => noise[i] / mass[i] ** 2);
    this.#signal = varies ? spread : perMass(data.noise) || 1e-6 * level ** 2 || 1;
    this.#noiseScales = terms.map(({ weights }) =>
      this.#signal * averageOf(n, (i) => Number(weights[i] > 0)) / perMass(weights)
    );
    const picks = linspace(0, design.size - 1, Math.min(design.size, 8)).map((i) => measurements[Math.round(i)]);
    this.#probes = asMeans(designOf(picks, "measurements"));
    const scalesFreely = this.parameters.every(({ role }, k) =>
      role !== "variance" || Object.values(limits[k]).every((v) => !v)
    );
    const hasPriors = hyperpriors || this.parameters.some(({ prior }) => prior);
    this.profiled = mayProfile && !hasPriors && varies && scalesFreely && sum(data.noise) === 0;
    this.free = this.parameters.flatMap(({ role }, k) =>
      role === "held" || limits[k].fixed !== undefined || (k === 0 && this.profiled) ? [] : [k]
    );
    const middle = hyperpriors ? this.#signalStart(() => 0.5) : [];
    // Data that are flat within their noise still leave room for a function as large as that noise.
    const room = 1 + perMass(data.noise) / this.#signal;
    this.priors = this.parameters.map((parameter, k) =>
      !this.free.includes(k)
        ? undefined
        : parameter.prior ?? (hyperpriors ? this.#broadPrior(k, middle[k], room) : undefined)
    );
    const centre = averageOf(n, (i) => values[i] / mass[i]);
    const scatter = Math.sqrt(averageOf(n, (i) => (values[i] / mass[i] - centre) ** 2));
    if (model.mean === 0 && scatter > 0 && Math.abs(centre) > FAR * scatter && !/constant/.test(model.kernel.name)) {
      this.meanWarning =
        `The values lie around ${Number(centre.toPrecision(6))} and vary by ${Number(scatter.toPrecision(2))}, ` +
        `but the prior's mean is 0, so the kernel must explain their level too. Give gp \`mean: "estimate"\`.`;
    }
  }

  /** A prior that spans what the data could show. `middle` is the hyperparameter's value in the middling start. */
  #broadPrior(k: number, middle: number, room: number): Hyperprior {
    const parameter = this.parameters[k];
    const noiseScale = this.#noiseScales[k - this.model.kernel.parameters.length];
    if (noiseScale) return { median: NOISE_SHARES[1] * noiseScale, spread: SPREADS.noise };
    if (parameter.role === "variance") return { median: middle * room, spread: SPREADS.variance };
    if (parameter.role !== "length") return { median: middle, spread: SPREADS.other };
    const { finest, span } = this.#reachOf(parameter);
    return { median: Math.sqrt(finest * span), spread: Math.max(SPREADS.length, Math.log(span / finest) / 3) };
  }

  #reachOf({ axes }: Parameter): Reach {
    const own = (axes?.map((k) => this.#reach[k]) ?? this.#reach).filter((reach) => reach?.span > 0);
    if (own.length === 0) return { finest: 1, span: 1 };
    return { finest: Math.min(...own.map(({ finest }) => finest)), span: Math.max(...own.map(({ span }) => span)) };
  }

  /** The range of hyperparameter k, for a search from `start`. */
  range(k: number, start: Float64Array): [number, number] {
    const parameter = this.parameters[k], { finest, span } = this.#reachOf(parameter);
    const noiseScale = this.#noiseScales[k - this.model.kernel.parameters.length];
    const [low, high] = noiseScale
      ? [1e-10 * noiseScale, (this.profiled ? 1e8 : 1e3) * noiseScale]
      : parameter.role === "variance"
      ? [1e-10 * start[k], 1e10 * start[k]]
      : parameter.role === "shape"
      ? [parameter.value / 100, parameter.value * 1000]
      : [Math.min(finest / 50, start[k]), Math.max(1000 * span, start[k])];
    const { lower, upper } = this.limits[k];
    return [lower ?? Math.min(low, upper ?? low), upper ?? Math.max(high, lower ?? high)];
  }

  /** The start with lengths at `place(k)` from the finest detail (0) to the whole range (1), or as given if undefined. */
  #signalStart(place: (k: number) => number | undefined, period?: number): Float64Array {
    const { kernel } = this.model,
      limit = (value: number, k: number): number => {
        const { fixed, lower = 0, upper = Infinity } = this.limits[k];
        return fixed ?? Math.min(Math.max(value, lower), upper);
      };
    const values = Float64Array.from(this.parameters, (parameter, k) => {
      const { finest, span } = this.#reachOf(parameter), t = place(k), { role, given, value } = parameter;
      if (role === "period") return limit(given ? value : span / (period ?? 2), k);
      return limit(
        role !== "length" || (t === undefined && given) ? value : finest / 2 * (2 * span / finest) ** (t ?? 0.5),
        k,
      );
    });
    // Each variance is set so that its term explains an equal part of the signal.
    const slopes = variances(kernel.with(values), this.#probes, true).slice(1);
    const terms = kernel.parameters.filter(({ role }) => role === "variance").length;
    kernel.parameters.forEach(({ role }, k) => {
      if (role === "variance") values[k] = limit(values[k] * (this.#signal / terms / average(slopes[k]) || 1), k);
    });
    return values.map((value) => Number.isFinite(value) ? value : 1);
  }

  /** Candidates to start from. */
  starts(size: number): Start[] {
    const moving = (role: Parameter["role"]): Parameter[] =>
      this.free.map((k) => this.parameters[k]).filter((p) => p.role === role);
    const lengths = moving("length"), random = new Random("starts");
    const octaves = Math.max(0, ...lengths.map((p) => Math.log2(2 * this.#reachOf(p).span / this.#reachOf(p).finest)));
    const places = lengths.length
      ? linspace(0, 1, size <= 100 ? 7 : Math.max(4, Math.min(8, Math.round(octaves / 2))))
      : [0.5];
    const signals = places.map((t) => this.#signalStart(() => t));
    if (lengths.some(({ given }) => given)) signals.push(this.#signalStart(() => undefined));
    if (lengths.length > 1) {
      for (let n = 0; n < Math.min(2 * lengths.length, 10); n++) {
        signals.push(this.#signalStart(() => random.uniform()));
      }
    }
    // The likelihood has a narrow peak at each plausible period, so an unknown one is scanned in quarter cycles.
    if (moving("period").some(({ given }) => !given)) {
      for (let cycles = 1.25; cycles < Math.min(size / 2, 60); cycles += 0.25) {
        signals.push(this.#signalStart(() => 0.75, cycles));
      }
    }
    return this.#withNoise(signals);
  }

  /** Starts from what the user gave: the lengths alone, and all the values. None if nothing was given. */
  givenStarts(): Start[] {
    const given = this.free.filter((k) => this.parameters[k].given);
    if (given.length === 0) return [];
    const scaled = this.#signalStart(() => undefined);
    const verbatim = scaled.map((value, k) => {
      const { fixed, lower = 0, upper = Infinity } = this.limits[k];
      return this.parameters[k].given ? fixed ?? Math.min(Math.max(this.parameters[k].value, lower), upper) : value;
    });
    return this.#withNoise(verbatim.every((value, k) => value === scaled[k]) ? [scaled] : [scaled, verbatim]);
  }

  /** Starts whose lengths are shorter than those of `values`, an octave at a time, down to the spacing of the data. */
  shorterStarts(values: Float64Array): Start[] {
    const lengths = this.free.filter((k) => this.parameters[k].role === "length");
    const octavesOf = (k: number, length: number): number =>
      Math.log2(2 * length / this.#reachOf(this.parameters[k]).finest);
    const octaves = Math.max(0, ...lengths.map((k) => octavesOf(k, values[k])));
    const steps = Array.from({ length: Math.min(Math.floor(octaves) - 1, 7) }, (_, step) => step + 1);
    const signals = steps.map((step) =>
      this.#signalStart((k) => step / octavesOf(k, this.#reachOf(this.parameters[k]).span))
    );
    return this.#withNoise(signals, NOISE_SHARES.slice(1, 2));
  }

  /** Each start with each share of noise, if that is learned. */
  #withNoise(signals: readonly Float64Array[], shares = NOISE_SHARES): Start[] {
    const first = this.model.kernel.parameters.length;
    const learnsNoise = this.free.some((k) => k >= first);
    return signals.flatMap((signal, family) =>
      (learnsNoise ? shares : [0]).map((share) => {
        const values = signal.slice();
        this.#noiseScales.forEach((scale, n) => {
          const { fixed, lower = 0, upper = Infinity } = this.limits[first + n];
          values[first + n] = fixed ?? Math.min(Math.max(share * scale, lower), upper);
        });
        return { values, family };
      })
    );
  }

  /** The kernel at these values. */
  kernel(values: Float64Array): Kernel {
    return this.model.kernel.with(values);
  }

  /** Warns of a kernel that vanished, and of each length that ended at a default bound. */
  warnings(values: Float64Array): string[] {
    const vanished = average(variances(this.kernel(values), this.#probes)[0]) < 1e-4 * this.#signal;
    if (vanished && this.limits[0].fixed === undefined) {
      return [
        "The kernel's variance fell to nearly nothing: noise alone explains the data, so the intervals are too narrow. Bound it from below.",
      ];
    }
    return this.free.flatMap((k) => {
      const parameter = this.parameters[k], { finest, span } = this.#reachOf(parameter), { name, role } = parameter;
      if (role !== "length") return [];
      if (values[k] < finest / 49 && !this.limits[k].lower) {
        return [
          `${name} fell far below the spacing of the data, which look like independent noise. Bound it if you know better.`,
        ];
      }
      return values[k] > 999 * span && !this.limits[k].upper
        ? [`${name} rose far beyond the range of the data, which look flat along it.`]
        : [];
    });
  }
}
