/** The recipe for values in the cells of a map: a prior for each kind of value, and its fit. */
import type { Derived } from "../gp/derived.ts";
import { effectsOf } from "../gp/effects.ts";
import { LINKS } from "../gp/link.ts";
import type { Posterior } from "../gp/posterior.ts";
import { type CellPrior, countEvents, fitRecipe, probabilityOf, scaleOf } from "../gp/recipe.ts";
import { gather } from "../linalg/sums.ts";
import { average } from "../math/statistics.ts";
import type { Covariate } from "./covariates.ts";
import type { Layout, Totals } from "./layout.ts";
import { effectTerms } from "./priors/effects.ts";
import { type Rival, unweightedRivals, weightedRivals } from "./priors/rivals.ts";
import {
  countScatter,
  EXPECTED,
  type Levels,
  overdispersionOf,
  roughnessOf,
  scatterTerm,
  smoothScatter,
  surfaceTerms,
} from "./priors/variation.ts";
import { type ZoneSizes, zoneSizes } from "./priors/zone_sizes.ts";
import type { Weights } from "./weights.ts";

/** Up to so many sources, the rivals are averaged over. More settle what the last of them leaves free. */
const FEW_SOURCES = 150;
/** So are the hyperparameters, if there are no more pairs of a source and a cell, nor cells, than this. */
const AFFORDABLE = { pairs: 150_000, cells: 2000 };
const MEMBERS = 12;
/** For the roughness, a sum holds at least this share of an average one, and a proportion is this far from its bounds. */
const LEAST_SHARE = 0.01;
/** Where the scatter is a term, counts have no chance but their own. */
const NO_OVERDISPERSION = { median: 1e-6, spread: 0 };

type Fit = Generator<void, Posterior>;

/** The priors that the values on one pair of maps share. */
export class MapModel {
  readonly #surface: ReturnType<typeof surfaceTerms>;
  readonly #effects: ReturnType<typeof effectTerms>;
  readonly #sizes: ZoneSizes;

  constructor(readonly layout: Layout, regressors: readonly Covariate[], readonly weights?: Weights) {
    this.#surface = surfaceTerms(layout);
    this.#effects = effectTerms(layout, regressors);
    this.#sizes = zoneSizes(layout);
  }

  /** The roughness of the sums' levels, each of which has some variance by chance. */
  #roughness({ sources }: Totals, expected: number, levelOf: (k: number) => [level: number, chance: number]): number {
    const blank = (): Float64Array => new Float64Array(this.layout.inSources.count).fill(NaN);
    const known: Levels = { levels: blank(), chance: blank() };
    sources.forEach((i, k) => [known.levels[i], known.chance[i]] = levelOf(k));
    return roughnessOf(known, this.layout, expected);
  }

  /** @param underlying Whether the expected counts will be read. They then hold the scatter, and the chance does not. */
  #countPrior(totals: Totals, { expected, unsure, ...rival }: Rival, underlying: boolean): CellPrior {
    const { mass, link = "log" } = rival;
    const events = countEvents(totals, NO_OVERDISPERSION);
    const masses = gather(totals.sums, mass);
    // Half an event keeps an empty source from an infinite level.
    const least = events.unit / 2 + LEAST_SHARE * average(totals.values.map(Math.abs)) || 1;
    const counts = totals.values.map((value) => Math.max(value, 0) + least);
    const others = totals.values.map((value, k) =>
      link === "logit" ? Math.max(masses[k] - value, 0) + least : Infinity
    );
    // The variance of a Poisson or a binomial count, which is also its slope by its level.
    const slopes = counts.map((count, k) => 1 / (1 / count + 1 / others[k]));
    const roughness = this.#roughness(totals, expected.roughness, (k) => [
      Math.log(counts[k] / (link === "logit" ? others[k] : masses[k])),
      (events.unit * slopes[k] + totals.noise[k]) / slopes[k] ** 2,
    ]);
    const terms = [...this.#surface(roughness), ...rival.terms, ...this.#effects(1)];
    if (underlying) {
      const scatter = scatterTerm(totals, mass, countScatter({ ...expected, roughness }));
      return { ...rival, link, terms: [...terms, scatter], events };
    }
    const scatter = overdispersionOf(totals, { mass, counts: slopes, unsure }, { ...expected, roughness });
    return { ...rival, link, terms, events: { unit: events.unit, ...scatter } };
  }

  #fit(totals: Totals, priors: readonly CellPrior[]): Fit {
    const { count } = totals.sums;
    const cells = totals.cells.volume.length;
    const isSmall = count <= FEW_SOURCES && cells <= AFFORDABLE.cells && count * cells <= AFFORDABLE.pairs;
    return fitRecipe(totals, priors, isSmall ? MEMBERS : 1);
  }

  /** Fits counts, which follow the weights if there are any. */
  counts(totals: Totals, underlying: boolean): Fit {
    const { layout, weights } = this;
    const rivals = weights
      ? weightedRivals(layout, this.#sizes, weights, totals)
      : unweightedRivals(layout, this.#sizes);
    const kept = totals.sums.count > FEW_SOURCES ? rivals.slice(-1) : rivals;
    return this.#fit(totals, kept.map((rival) => this.#countPrior(totals, rival, underlying)));
  }

  /** Fits events among an exposure: at any rate under the log link, and no more than all of it under the logit. */
  events(totals: Totals, exposure: Float64Array, how: { link: "log" | "logit"; underlying: boolean }): Fit {
    const { link, underlying } = how;
    const rival: Rival = { name: "rates", probability: 1, mass: exposure, link, terms: [], expected: EXPECTED.ratio };
    return this.#fit(totals, [this.#countPrior(totals, rival, underlying)]);
  }

  /** Fits proportions, given as their totals over `mass`. They count no events, so all their scatter is a term. */
  proportions(totals: Totals, mass: Float64Array): Fit {
    const masses = gather(totals.sums, mass);
    const roughness = this.#roughness(totals, EXPECTED.ratio.roughness, (k) => {
      const share = Math.min(Math.max(totals.values[k] / masses[k], LEAST_SHARE), 1 - LEAST_SHARE);
      return [LINKS.logit.apply(share), totals.noise[k] / (masses[k] * share * (1 - share)) ** 2];
    });
    const scatter = scatterTerm(totals, mass, smoothScatter(roughness));
    const terms = [...this.#surface(roughness), scatter, ...this.#effects(1)];
    return this.#fit(totals, [{ name: "shares", probability: 1, link: "logit", mass, terms }]);
  }

  /** Fits means, given as their totals over `mass`. Their own spread stands for about half a unit of a link's scale. */
  means(totals: Totals, mass: Float64Array): Fit {
    const masses = gather(totals.sums, mass);
    const unit = 2 * scaleOf(totals, mass);
    const roughness = this.#roughness(
      totals,
      EXPECTED.ratio.roughness * unit,
      (k) => [totals.values[k] / masses[k], totals.noise[k] / masses[k] ** 2],
    );
    const scatter = scatterTerm(totals, mass, smoothScatter(roughness));
    const terms = [...this.#surface(roughness), scatter, ...this.#effects(unit)];
    return this.#fit(totals, [{ name: "means", probability: 1, mass, terms }]);
  }

  /** The covariates' effects in a fit, if there are any covariates. */
  effectsIn({ mixture }: Posterior, level: number): Derived | undefined {
    const names = this.#effects(1).map(({ name }) => name);
    return names.length ? effectsOf(mixture, level, names) : undefined;
  }
}

/** The power with which the weights enter a fit of counts. */
export function powerIn(model: Posterior): number {
  const change = effectsOf(model.mixture, 0.5, ["weight"]).figures.weight?.estimate ?? 0;
  return 1 + change - probabilityOf(model, "area") - probabilityOf(model, "zones");
}
