import { summands } from "../kernels/composite.ts";
import { Covariates } from "../kernels/covariates.ts";
import { Term } from "../kernels/term.ts";
import { vector } from "../linalg/mod.ts";
import { Derived } from "./derived.ts";
import { limitsOf, pooled } from "./intervals.ts";
import type { Member } from "./members/member.ts";
import type { Mixture } from "./members/mixture.ts";

/** The posterior mean and variance of each covariate's coefficient in one member, by name. */
function coefficientsOf(member: Member, terms?: readonly string[]): Map<string, [number, number]> {
  const found = new Map<string, [number, number]>();
  for (const part of summands(member.model.kernel).filter(({ name }) => terms?.includes(name) ?? true)) {
    const kernel = part instanceof Term ? part.shape : part;
    if (!(kernel instanceof Covariates)) continue;
    const prior = kernel.parameters[0].value * (part === kernel ? 1 : part.parameters[0].value);
    const { mean, variance } = member.coefficients((shapes) => kernel.steps.over(shapes), prior);
    kernel.labels.forEach(({ name, scale }, k) => found.set(name, [mean[k] / scale, variance[k] / scale ** 2]));
  }
  return found;
}

/** The coefficients of the covariates in the named terms, or in all. A member without a covariate gives it no effect. */
export function effectsOf(mixture: Mixture, level: number, terms?: readonly string[]): Derived {
  const each = mixture.each((member) => coefficientsOf(member, terms));
  const names = [...new Set(each.flatMap(({ item }) => [...item.keys()]))];
  const parts = each.map(({ weight, item }) => {
    const [mean, variance] = [0, 1].map((moment) => vector(names.length, (k) => item.get(names[k])?.[moment] ?? 0));
    return { weight, item: { mean, variance } };
  });
  const moments = pooled(parts);
  const { lower, upper } = limitsOf(parts, moments, level);
  return new Derived(
    Object.fromEntries(names.map((name, k) => [name, { estimate: moments.mean[k], lower: lower[k], upper: upper[k] }])),
  );
}
