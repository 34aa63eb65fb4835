/** Small zones from the totals of the large zones that they nest in. */
import { polygon, Random } from "unbin";
import type { NestedMap } from "../../../data/sets/simulated_tracts.ts";
import { alternate, type Case, type Context, type Job, once } from "../job.ts";
import { type Options, transfer } from "../library.ts";
import { regressionWeights } from "../peers/regression.ts";
import { censusNesting, mapPeers, type Nesting, perZone, sharedBy, sheffieldSquares, totalsOf } from "../zones.ts";

const BOSTON = ["CRIM", "ZN", "INDUS", "NOX", "RM", "AGE", "DIS", "LSTAT"];
/** The covariates are the maps' other measurements, but for any that is made from the value. */
const TASKS = [
  { map: "boston", value: "units", weight: "POP", covariates: BOSTON },
  { map: "boston", value: "dear", weight: "POP", covariates: BOSTON },
  { map: "new-york", value: "cases", weight: "POP8", covariates: ["PCTOWNHOME", "PCTAGE65P", "PEXPOSURE"] },
  { map: "new-york", value: "over65", weight: "POP8", covariates: ["PCTOWNHOME", "PEXPOSURE"] },
  { map: "carolina", value: "SID74", weight: "BIR74", covariates: ["nwshare", "growth"] },
  { map: "carolina", value: "NWBIR74", weight: "BIR74", covariates: ["growth"] },
] as const;
/** Skewed covariates, which are given as logs. */
const LOGGED = ["CRIM", "DIS", "LSTAT"];
const NOISE_COVARIATES = 10;

function nestingOf({ fine, coarse }: NestedMap, value: string): Nesting {
  const members = Map.groupBy(fine.keys(), (i) => fine[i].parent);
  return {
    sources: coarse.map(({ geometry }) => polygon(geometry)),
    zones: fine.map(({ geometry }) => polygon(geometry)),
    members: coarse.map(({ id }) => members.get(id)!),
    truth: fine.map(({ properties }) => properties[value]),
  };
}

/** `help` is what the targets carry beside their outlines. */
function zonesJob(name: string, map: () => Nesting, help: Options, peers: () => Case["peers"]) {
  return {
    name,
    unit: "per zone",
    cases: () => [perZone(name, map().truth, peers())],
    solve:
      async () => [await transfer({ zones: map().sources, values: totalsOf(map()) }, { zones: map().zones, ...help })],
  };
}

function taskJobs(task: typeof TASKS[number], nested: NestedMap): Job[] {
  const stem = `maps/${task.map}/${task.value}`;
  const map = once(() => nestingOf(nested, task.value));
  const column = (name: string): number[] =>
    nested.fine.map(({ properties }) => LOGGED.includes(name) ? Math.log(properties[name]) : properties[name]);
  const weight = column(task.weight);
  const covariates = Object.fromEntries(task.covariates.map((name) => [name, column(name)]));
  const random = new Random(`noise for ${stem}`);
  const noisy = { ...covariates };
  for (let k = 1; k <= NOISE_COVARIATES; k++) noisy[`noise ${k}`] = Array.from(random.normals(weight.length));

  const alone = once(() => mapPeers(map()));
  const weighted = () => ({ ...alone(), "pro rata": sharedBy(map(), weight) });
  const regressed = (given: Record<string, number[]>) => () => {
    const fitted = regressionWeights({ members: map().members, totals: totalsOf(map()) }, weight, Object.values(given));
    return { ...weighted(), "Poisson regression": sharedBy(map(), fitted) };
  };
  const data: Job["data"] = ["nested-maps"];
  return [{
    ...zonesJob(`${stem}/alone`, map, {}, alone),
    data,
    summary: { name: "maps, alone" },
  }, {
    ...zonesJob(`${stem}/weight`, map, { weight }, weighted),
    data,
    summary: { name: "maps, with a weight", peer: "pro rata" },
  }, {
    ...zonesJob(`${stem}/covariates`, map, { weight, covariates }, regressed(covariates)),
    data,
    summary: { name: "maps, with covariates", peer: "pro rata" },
  }, {
    ...zonesJob(`${stem}/noise`, map, { weight, covariates: noisy }, regressed(noisy)),
    data,
    simulates: "covariates of pure noise",
    summary: { name: "maps, with noise added", peer: "pro rata" },
    control: `${stem}/covariates`,
  }];
}

export async function maps(context: Context): Promise<Job[]> {
  const nested = (await context.load("nested-maps")).value;
  const census = (await sheffieldSquares(context)).flatMap(({ name, areas }) =>
    (["lsoa", "msoa"] as const).map((level): Job => {
      const map = once(() => censusNesting(areas, level));
      const job = zonesJob(`maps/${name}/${level}`, map, {}, () => mapPeers(map()));
      return { ...job, data: ["sheffield"], summary: { name: "census zones" } };
    })
  );
  return [...alternate(TASKS, context.part).flatMap((task) => taskJobs(task, nested[task.map])), ...census];
}
