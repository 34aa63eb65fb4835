import { positive } from "../base/checks.ts";
import { InputError, show } from "../base/errors.ts";
import { Steps, type StepsJSON } from "../regions/steps.ts";
import { kernelProduct, kernelSum } from "./composite.ts";
import { Covariates } from "./covariates.ts";
import { type CovarianceFunction, customKernel } from "./custom.ts";
import { constant, linear, white } from "./elementary.ts";
import type { Kernel, KernelJSON } from "./kernel.ts";
import { periodic } from "./periodic.ts";
import { periodicGaussian } from "./periodic_gaussian.ts";
import { eq, matern12, matern32, matern52 } from "./stationary.ts";
import { term, unseen } from "./term.ts";
import { logAxis, mapped, Modulated } from "./transformed.ts";

/** The kernels whose saved settings are their options. */
const MAKERS = new Map<string, (options: object) => Kernel>(
  Object.entries({ eq, matern12, matern32, matern52, periodic, periodicGaussian, linear, constant, white }),
);

/** Rebuilds a kernel. A custom kernel's function cannot be saved, so `functions` supplies it by name. */
export function kernelFromJSON(json: KernelJSON, functions: Record<string, CovarianceFunction> = {}): Kernel {
  const { type, parts, ...options } = json;
  const rebuilt = (): Kernel[] => (parts as KernelJSON[]).map((part) => kernelFromJSON(part, functions));
  if (type === "sum") return kernelSum(rebuilt());
  if (type === "product") return kernelProduct(rebuilt(), options);
  if (type === "covariates") return Covariates.fromJSON(json);
  if (type === "mapped") return mapped(rebuilt()[0], options.matrix as number[][]);
  if (type === "logAxis") return logAxis(rebuilt()[0], options);
  if (type === "modulated") {
    return new Modulated(rebuilt()[0], Steps.fromJSON(options.amplitude as StepsJSON, "the amplitude"));
  }
  if (type === "term") {
    const { name, variance, unseen: isUnseen, ...belief } = options;
    const own = term(name as string, rebuilt()[0], belief).with([positive(variance, "A term's variance")]);
    return isUnseen === true ? unseen(own) : own;
  }
  if (type === "custom") {
    const name = String(options.name);
    if (Object.hasOwn(functions, name)) return customKernel(functions[name], options);
    throw new InputError(
      `The model uses the custom kernel ${show(name)}. Pass its function in { kernels: { ${show(name)}: … } }.`,
    );
  }
  const make = MAKERS.get(type);
  if (make) return make(options);
  throw new InputError(`The kernel ${show(type)} is unknown. It may come from a later version of unbin: upgrade.`);
}
