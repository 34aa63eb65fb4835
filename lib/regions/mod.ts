export { approximate, type ApproximateOptions } from "./approximate.ts";
export { at, mean, type Measurement, total } from "./measurement.ts";
export { type Polygon, polygon, type PolygonGeometry } from "./polygon.ts";
export { type Polytope, polytope } from "./polytope.ts";
export { box, interval, type Region } from "./region.ts";
export { union } from "./union.ts";
export type { StepFunction } from "./steps.ts";
