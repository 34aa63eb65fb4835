export { kernelProduct, kernelSum } from "./composite.ts";
export { type CovarianceFunction, customKernel, type CustomKernelOptions } from "./custom.ts";
export { constant, linear, white } from "./elementary.ts";
export type { Kernel } from "./kernel.ts";
export { periodic, type PeriodicOptions } from "./periodic.ts";
export { periodicGaussian, type PeriodicGaussianOptions } from "./periodic_gaussian.ts";
export { eq, matern12, matern32, matern52, type StationaryOptions } from "./stationary.ts";
