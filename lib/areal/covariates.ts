/** The targets' covariates, as regressors on the cells. */
import { isList } from "../base/checks.ts";
import { InputError, show } from "../base/errors.ts";
import { type Regressor, regressorsOf } from "../kernels/covariates.ts";
import { average, sum } from "../math/statistics.ts";
import type { TargetZones } from "./inputs.ts";
import { neighboursOf } from "./layout.ts";
import { someOf, type Zones } from "./zones.ts";

/** Each regressor is one more column as long as the cells. */
const MOST_REGRESSORS = 300;

/** One column's regressors. Where it is missing, each takes its mean. */
function regressorsWithGaps(name: string, column: readonly (number | string | null)[]): Regressor[] {
  const known = column.filter((entry) => entry !== null);
  return regressorsOf({ [name]: known }, true).map((regressor) => {
    const mean = average(regressor.values);
    let next = 0;
    return {
      ...regressor,
      values: Float64Array.from(column, (own) => own === null ? 0 : regressor.values[next++] - mean),
    };
  });
}

/** A regressor on the targets, and how far it has a pattern on the map. */
export interface Covariate extends Regressor {
  /** The correlation between neighbours (Moran's I), less what chance could give. It is at least 0. */
  pattern: number;
}

function patternOf(centred: Float64Array, neighbours: readonly number[][]): number {
  let products = 0;
  let squares = 0;
  neighbours.forEach((others, t) => {
    for (const other of others) {
      products += centred[t] * centred[other];
      squares += (centred[t] ** 2 + centred[other] ** 2) / 2;
    }
  });
  // Each pair of neighbours is listed twice. Noise stays within two standard errors of zero.
  const pairs = sum(neighbours.map(({ length }) => length)) / 2;
  return Math.max(0, products / squares - 2 / Math.sqrt(pairs) || 0);
}

/** The regressors, each with its pattern. */
export async function withPatterns(regressors: readonly Regressor[], { shapes }: Zones): Promise<Covariate[]> {
  const neighbours = regressors.length ? await neighboursOf(shapes) : [];
  return regressors.map((regressor) => ({ ...regressor, pattern: patternOf(regressor.values, neighbours) }));
}

/** Centred regressors with one value for each target, and notes on what was missing or of no use. */
export function checkCovariates(
  columns: TargetZones["covariates"] = {},
  { ids }: Zones,
): { regressors: Regressor[]; notes: string[] } {
  if (typeof columns !== "object" || columns === null || isList(columns)) {
    throw new InputError(`The covariates are ${show(columns)}. Give named columns, as in { slope: [0.1, 0.4] }.`);
  }
  const notes: string[] = [];
  const regressors = Object.entries(columns).flatMap(([name, given]) => {
    if (!isList(given) || given.length !== ids.length) {
      throw new InputError(
        `The covariate ${show(name)} is ${show(given)}. Give one entry for each of the ${ids.length} targets.`,
      );
    }
    const column = Array.from(given);
    if (new Set(column.filter((entry) => entry !== null)).size < 2) {
      notes.push(`The covariate ${show(name)} does not vary, and is left out.`);
      return [];
    }
    const gaps = ids.filter((_, t) => column[t] === null);
    if (gaps.length) {
      notes.push(`The covariate ${show(name)} is taken at its mean where it is missing: ${someOf(gaps)}.`);
    }
    return regressorsWithGaps(name, column);
  });
  if (regressors.length <= MOST_REGRESSORS) return { regressors, notes };
  throw new InputError(
    `The covariates make ${regressors.length} numbers and categories, and the limit is ${MOST_REGRESSORS}. Give fewer.`,
  );
}
