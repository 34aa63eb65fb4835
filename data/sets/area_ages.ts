import type { Random } from "../../lib/math/random.ts";
import { sum } from "../../lib/math/statistics.ts";
import type { DataSet } from "../data_set.ts";
import SOURCES from "../sources.json" with { type: "json" };
import { bump, rise, sequence } from "./curves.ts";
import { csvRows, sheetRows, toNumber } from "./parse.ts";

/** The people of many areas, by single year of age. */
export interface AreaAges {
  /** 0 to 90. The last stands for 90 and over. */
  ages: number[];
  /** The areas' official codes. */
  ids: string[];
  /** Small areas have no names, so theirs repeat the codes. */
  names: string[];
  /** As `counts[area][age]`. */
  counts: number[][];
}

/** The lowest tier of local government. The table also has rows for counties, regions and countries. */
const LOWEST_TIER = [
  "Unitary Authority",
  "Metropolitan District",
  "Non-metropolitan District",
  "London Borough",
  "Council Area",
  "Local Government District",
];

/** Areas share the nation's large and small cohorts, and differ in their students, workers and pensioners. */
function simulateAreas(random: Random, { areas, people, roughness }: Record<string, number>): AreaAges {
  const ages = sequence(91), cohorts = ages.map((age) => random.normal(1, 0.02) + 0.25 * bump(age, 73, 0.7));
  const counts = sequence(areas).map(() => {
    const students = random.uniform() < 0.2 ? random.gamma(1.2) : -0.3, urban = random.normal(0, 0.25);
    const shape = ages.map((age) => {
      const common = (1 + 0.2 * bump(age, 53, 7) + 0.1 * bump(age, 9, 4)) * (1 - rise(age, 81, 6));
      const leavers = 1 + students * rise(age, 18.3, 0.3) * bump(age, 20, 3);
      const local = urban * (bump(age, 31, 8) - bump(age, 72, 14)) + random.normal(0, roughness);
      return common * cohorts[age] * leavers * Math.exp(local) * (age === 90 ? 4.5 : 1);
    });
    const scale = people * Math.exp(random.normal(0, 0.4)) / sum(shape);
    return shape.map((share) => random.poisson(scale * share));
  });
  const numbers = sequence(areas, 1);
  return { ages, ids: numbers.map((i) => `simulated-${i}`), names: numbers.map((i) => `Simulated area ${i}`), counts };
}

export const ukAges: DataSet<AreaAges> = {
  title: "Ages in the UK's local authorities, mid-2020",
  credit: "Office for National Statistics, mid-2020 population estimates, table MYE2",
  terms: "not stated",
  recipes: [{
    sources: SOURCES["uk-ages"],
    async prepare([file]) {
      const rows = (await sheetRows(file, "MYE2 - Persons")).filter((row) => LOWEST_TIER.includes(String(row[2])));
      return {
        ages: sequence(91),
        ids: rows.map((row) => String(row[0])),
        names: rows.map((row) => String(row[1])),
        counts: rows.map((row) => row.slice(4).map(toNumber)),
      };
    },
  }],
  simulate: (random) => simulateAreas(random, { areas: 374, people: 160_000, roughness: 0.02 }),
};

export const newcastleAges: DataSet<AreaAges> = {
  title: "Ages in Newcastle's output areas, mid-2019",
  credit: "Office for National Statistics, mid-2019 population estimates",
  terms: "not stated",
  recipes: [{
    sources: SOURCES["newcastle-ages"],
    async prepare([file]) {
      const [header, ...rows] = await csvRows(file), ids = rows.map(([id]) => id);
      const counts = rows.map((row) => row.slice(1).map(toNumber));
      return { ages: header.slice(1).map(toNumber), ids, names: ids, counts };
    },
  }],
  simulate: (random) => simulateAreas(random, { areas: 910, people: 310, roughness: 0.2 }),
};
