/** A proportion by age: the share of women among the Swiss. */
import { sum } from "../../../lib/math/statistics.ts";
import { sequence } from "../../../data/sets/curves.ts";
import { binned, flat, naturalSpline } from "../../ungrouping/baselines.ts";
import { AS_AGES, inBands } from "../age_sets.ts";
import { alternate, type Context, every, type Job } from "../job.ts";
import { ungroupEach } from "../library.ts";

const AGES = 90;

interface Year {
  name: string;
  women: number[];
  people: number[];
}

function divided(above: number[], below: number[]): number[] {
  return above.map((value, i) => value / below[i]);
}

/** The table has each band's women and people, or only their ratio. */
function sharesJob(years: Year[], width: number, given: "trials" | "proportions"): Job {
  const edges = sequence(AGES / width + 1, 0, width);
  const banded = years.map(({ name, women, people }) => ({
    table: inBands({ name, truth: women }, edges),
    events: binned(edges, women),
    trials: binned(edges, people),
  }));
  return {
    name: `shares/swiss-women/${width}/${given}`,
    data: ["switzerland-ages"],
    unit: "points",
    summary: { name: "shares" },
    cases: () =>
      years.map(({ name, women, people }, k) => {
        const { events, trials } = banded[k];
        const areas = divided(events, trials).map((share) => share * width);
        const peers = {
          "flat": flat(edges, areas),
          "natural spline": naturalSpline(edges, areas),
          ...given === "trials" &&
            { "ratio of splines": divided(naturalSpline(edges, events), naturalSpline(edges, trials)) },
        };
        return { name, truth: divided(women, people), scale: AGES / 100, peers };
      }),
    solve: () =>
      ungroupEach(
        banded.map(({ table, events, trials }) =>
          given === "trials" ? { ...table, exposure: trials } : { ...table, values: divided(events, trials) }
        ),
        { ...AS_AGES, kind: "share" },
      ),
    figures: (answered) => {
      const limits = answered.flatMap(({ intervals }) => intervals.flatMap(({ lower, upper }) => [...lower, ...upper]));
      return { "limits out of bounds": sum(limits.map((limit) => Number(limit < 0 || limit > 1))) };
    },
  };
}

export async function shares({ load, part }: Context): Promise<Job[]> {
  const { years, women, counts } = (await load("switzerland-ages")).value;
  const chosen = alternate(every(5, [...years.keys()]), part).map((k) => ({
    name: String(years[k]),
    women: women[k].slice(0, AGES),
    people: counts[k].slice(0, AGES),
  }));
  return [5, 10].flatMap((width) => [sharesJob(chosen, width, "trials"), sharesJob(chosen, width, "proportions")]);
}
