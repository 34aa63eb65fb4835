/** Life expectancy at birth from deaths and exposure in bands. The truth is the life table of single years. */
import { sequence } from "../../../data/sets/curves.ts";
import { binned } from "../../ungrouping/baselines.ts";
import { abridgedEdges, AS_AGES, pooled } from "../age_sets.ts";
import { alternate, type Context, type Job } from "../job.ts";
import { statisticsOf } from "../library.ts";
import { lifeExpectancy } from "../peers/life_table.ts";

/** Above this age some years have no exposure, so the true table's open band starts here. */
const TOP = 100;

export async function life({ load, part }: Context): Promise<Job[]> {
  const { years, ages, deaths, exposure } = (await load("sweden-deaths")).value;
  const chosen = alternate([...years.keys()], part);
  return [85, 65].map((open) => {
    const edges = abridgedEdges(open, ages.length);
    const tables = chosen.map((k) => ({
      group: String(years[k]),
      from: edges.slice(0, -1),
      to: edges.slice(1).with(-1, Infinity),
      values: binned(edges, deaths[k]),
      exposure: binned(edges, exposure[k]),
    }));
    return {
      name: `life/sweden/${open}+`,
      data: ["sweden-deaths"],
      unit: "years",
      summary: { name: "life expectancy" },
      cases: () =>
        tables.map((table, i) => ({
          name: table.group,
          truth: [lifeExpectancy(sequence(TOP + 1), pooled(deaths[chosen[i]], TOP), pooled(exposure[chosen[i]], TOP))],
          scale: 1,
          peers: { "abridged life table": [lifeExpectancy(table.from, table.values, table.exposure)] },
        })),
      solve: () => statisticsOf(tables, AS_AGES, { names: ["life expectancy"], wanted: [...tables.keys()] }),
    };
  });
}
