/** Real columns that stand for a public x and a private y. Each source is in one part as a whole. */
import { Random } from "unbin";
import type { DataName } from "../../data/mod.ts";
import type { Context } from "./job.ts";
import type { Pairs } from "./peers/private_means.ts";

export interface PrivateSet extends Pairs {
  name: string;
  source: DataName;
  part: "tune" | "report";
  /** All the rows of the source, of which x and y may be a sample. */
  population: Pairs;
}

type Bounds = Pairs["bounds"];

/** Bounds are round numbers such as an owner would know, and values are clamped to them. */
export async function privateSets(load: Context["load"]): Promise<PrivateSet[]> {
  const maps = (await load("nested-maps")).value;
  const states = (await load("divorce")).value;
  const [scene] = (await load("polar-clouds")).value.scenes;
  const sweden = (await load("sweden-deaths")).value;
  const people = (await load("howell")).value;
  const fish = (await load("fish")).value;
  const trips = (await load("citibike")).value;

  const tracts = (map: keyof typeof maps, ...names: string[]): number[][] =>
    names.map((name) => maps[map].fine.map(({ properties }) => properties[name]));
  const isCloud = scene.label.map((label) => Number(label === 1));
  const minutes = trips.duration.map((seconds) => seconds / 60);
  // Along a grid of streets, at New York's latitude.
  const kilometres = minutes.map((_, i) =>
    84.4 * Math.abs(trips.endLongitude[i] - trips.startLongitude[i]) +
    111 * Math.abs(trips.endLatitude[i] - trips.startLatitude[i])
  );
  const lives = sweden.deaths.flatMap((year, k) =>
    year.slice(0, 100).map((deaths, age) => [age, Math.log((deaths + 0.5) / (sweden.exposure[k][age] + 1))])
  );
  const mortality = [0, 1].map((column) => lives.map((row) => row[column]));
  const ofChildren = (column: number[]): number[] => column.filter((_, i) => people.age[i] < 18);

  const tune: [string, DataName, number[][], Bounds, sample?: number][] = [
    ["boston-poverty", "nested-maps", tracts("boston", "RM", "LSTAT"), [0, 50]],
    ["boston-air", "nested-maps", tracts("boston", "DIS", "NOX"), [0.3, 1]],
    ["boston-air-60", "nested-maps", tracts("boston", "DIS", "NOX"), [0.35, 0.9], 60],
    ["boston-age-120", "nested-maps", tracts("boston", "NOX", "AGE"), [0, 100], 120],
    ["boston-rooms", "nested-maps", tracts("boston", "AGE", "RM"), [3, 10]],
    ["carolina-growth", "nested-maps", tracts("carolina", "nwshare", "growth"), [0.5, 2]],
    ["divorce", "divorce", [states.medianAgeAtMarriage, states.divorceRate], [0, 20]],
    ["cloud-cover", "polar-clouds", [scene.ndai, isCloud], [0, 1], 2000],
    ["cloud-cover-150", "polar-clouds", [scene.ndai, isCloud], [0, 1], 150],
    ["cloud-texture", "polar-clouds", [scene.ndai, scene.sd], [0, 60], 1500],
    ["sweden-mortality-50", "sweden-deaths", mortality, [-10, 0], 50],
    ["sweden-mortality-600", "sweden-deaths", mortality, [-12, 2], 600],
    ["cloud-transect", "polar-clouds", [scene.y, scene.corr], [-1, 1], 8000],
  ];
  const report: typeof tune = [
    ["howell-weight", "howell", [people.age, people.weight], [0, 100]],
    ["howell-height", "howell", [people.age, people.height], [40, 200]],
    ["howell-children", "howell", [people.height, people.weight].map(ofChildren), [0, 60]],
    ["fish", "fish", [fish.age, fish.length], [0, 5000]],
    ["citibike-1500", "citibike", [kilometres, minutes], [0, 60], 1500],
    ["citibike-20000", "citibike", [kilometres, minutes], [0, 60], 20_000],
    ["citibike-latitude", "citibike", [trips.startLatitude, minutes], [0, 60], 5000],
    ["new-york-owners", "nested-maps", tracts("new-york", "PCTAGE65P", "PCTOWNHOME"), [0, 1]],
  ];
  return (["tune", "report"] as const).flatMap((part) =>
    ({ tune, report })[part].map(([name, source, [x, y], bounds, sample]) => {
      const clamped = y.map((value) => Math.min(bounds[1], Math.max(bounds[0], value)));
      const rows = Array.from(new Random(`sample of ${name}`).permutation(x.length)).slice(0, sample);
      const population = { x, y: clamped, bounds };
      return { name, source, part, x: rows.map((i) => x[i]), y: rows.map((i) => clamped[i]), bounds, population };
    })
  );
}
