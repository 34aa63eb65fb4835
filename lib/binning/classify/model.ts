import { InputError } from "../../base/errors.ts";
import { type TableData, Tabular } from "../../base/tabular.ts";
import { dot, sum } from "../../math/statistics.ts";
import { at, type Measurement } from "../../regions/measurement.ts";
import type { BinSummary } from "../bins/mod.ts";
import { axesOf, type Features, type LabelledRows, pointsOf } from "./labelled.ts";

/** What was learned. */
export interface Rule {
  name: string;
  dimension: number;
  /** The number of kernel terms that a prediction sums. */
  terms: number;
  settings: Record<string, number>;
  warnings: string[];
  score(points: Measurement[]): Float64Array;
}

/** Rows `from` to before `to`, as points. */
export function measurementsOf(axes: readonly Float64Array[], from = 0, to = axes[0].length): Measurement[] {
  return Array.from(axes[0].subarray(from, to), (_, i) => at(axes.map((axis) => axis[from + i])));
}

/** Rows scored at once, so that memory does not grow with their number. */
const BLOCK = 20_000;

/** A trained classifier. Shows as a table of its settings. */
export class Classifier extends Tabular {
  /** @internal */
  constructor(/** @internal */ readonly rule: Rule) {
    super();
  }

  /** How many training points a prediction depends on, and so what it costs. For the squared loss that is all of them. */
  get supportVectors(): number {
    return this.rule.terms;
  }

  get warnings(): readonly string[] {
    return this.rule.warnings;
  }

  /**
   * A number for each row, above zero where the label is 1. It is the margin for the hinge loss, the estimated share of
   * ones less ½ for the squared loss, and the share of votes less ½ for bagging.
   */
  score(x: Features): Float64Array {
    const axes = axesOf(x), scores = new Float64Array(axes[0].length), { dimension } = this.rule;
    if (axes.length !== dimension) {
      throw new InputError(
        `x has ${axes.length} axes, and the classifier has ${dimension}. Give one array per axis, as in training.`,
      );
    }
    for (let from = 0; from < scores.length; from += BLOCK) {
      scores.set(this.rule.score(measurementsOf(axes, from, from + BLOCK)), from);
    }
    if (scores.every(Number.isFinite)) return scores;
    throw new InputError("The scores overflow. Use units that bring the features nearer to 1.");
  }

  /** The label of each row: 0 or 1. */
  predict(x: Features): Float64Array {
    return this.score(x).map((score) => Number(score > 0));
  }

  /** The share of rows that get their own label. The rows of a bin all get the label of its centre. */
  accuracy(data: LabelledRows | BinSummary): number {
    const { x, y, weights } = pointsOf(data);
    return dot(weights, this.predict(x).map((label, i) => label ? y[i] : 1 - y[i])) / sum(weights);
  }

  tabulate(): TableData {
    const { name, settings, terms, warnings } = this.rule;
    return {
      title: name,
      columns: ["quantity", "value"],
      rows: [...Object.entries(settings), ["support vectors", terms]],
      notes: warnings,
    };
  }
}
