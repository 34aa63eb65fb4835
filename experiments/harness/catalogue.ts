import { existsSync } from "node:fs";
import { InputError, show } from "../../lib/base/errors.ts";
import type { Experiment } from "./types.ts";

/** Every experiment, in reading order. */
export const NAMES: readonly string[] = [
  "robot-speed",
  "non-negative",
  "census-ages",
  "citibike",
  "audience-surveys",
  "sheffield-polygons",
  "private-ages",
  "fish",
  "malawi",
  "measurement-error",
  "periodic-binning",
  "cloud-detection",
  "ungrouping",
];

/** The address of the folder that holds the experiments. Tests give another. */
export const ROOT: string = new URL("../", import.meta.url).href;

function moduleOf(name: string, root: string): URL {
  return new URL(`${name.replaceAll("-", "_")}/mod.ts`, root);
}

/** The experiments whose folders exist. */
export function experimentNames(root: string): string[] {
  return NAMES.filter((name) => existsSync(moduleOf(name, root)));
}

/** The listed name that `name` means. A folder's spelling is accepted too. */
export function knownName(name: unknown, root: string): string {
  const names = experimentNames(root), wanted = String(name).replaceAll("_", "-");
  if (names.includes(wanted)) return wanted;
  throw new InputError(`There is no experiment ${show(name)}. Choose from: ${names.join(", ")}.`);
}

/** Imports one experiment, so that a fault in another cannot stop it. */
export async function loadExperiment(name: string, root: string): Promise<Experiment> {
  const module = moduleOf(name, root);
  const experiment = (await import(module.href)).default;
  const { title, question, run } = experiment ?? {};
  if (typeof title === "string" && typeof question === "string" && typeof run === "function") return experiment;
  throw new InputError(`${module} is not an experiment. Export { title, question, run } as its default.`);
}
