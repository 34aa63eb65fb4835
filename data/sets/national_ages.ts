import { readTable } from "../../lib/lazy.ts";
import type { Random } from "../../lib/math/random.ts";
import { sum } from "../../lib/math/statistics.ts";
import type { DataSet } from "../data_set.ts";
import SOURCES from "../sources.json" with { type: "json" };
import { rise, sequence } from "./curves.ts";
import { csvRows, toNumber } from "./parse.ts";

/** A nation's people at the end of each year, by single year of age. */
export interface NationalAges {
  years: number[];
  /** From 0. The last stands for that age and over. */
  ages: number[];
  /** As `counts[year][age]`, where `year` is an index into `years`. */
  counts: number[][];
}

/** `men` and `women` are laid out as `counts`, which is their sum. */
export interface NationalAgesBySex extends NationalAges {
  men: number[][];
  women: number[][];
}

/** No simulated person is this old. */
const LIFESPAN = 110;

/** Births in every year from that of the oldest cohort: slow booms and busts, and a jolt each year. */
function simulateBirths(random: Random, years: number[], usual: number): number[] {
  return sequence(years.length + LIFESPAN).map((i) => usual * random.normal(1 + 0.15 * Math.sin(i / 4.5), 0.025));
}

/** The survivors of each cohort. Half of a cohort outlive an age that rises by a fifth of a year each year. */
function simulatePeople(
  random: Random,
  { years, ages }: Omit<NationalAges, "counts">,
  { births, medianAgeIn2000 }: { births: number[]; medianAgeIn2000: number },
): number[][] {
  const open = ages.length - 1;
  return years.map((year, i) => {
    const medianAge = medianAgeIn2000 + (year - 2000) / 5;
    const alive = sequence(LIFESPAN).map((age) =>
      random.poisson(births[i + LIFESPAN - age] * (1 - rise(age, medianAge, 5)))
    );
    return [...alive.slice(0, open), sum(alive.slice(open))];
  });
}

export const germanyAges: DataSet<NationalAges> = {
  title: "Ages in Germany, 2000–2021",
  credit: "Statistisches Bundesamt (Destatis), table 12411-0005",
  terms: "© Statistisches Bundesamt 2023",
  recipes: [{
    sources: SOURCES["germany-ages"],
    async prepare([file]) {
      const rows = await csvRows(file, ";");
      const header = rows.findIndex((row) => row[1]?.startsWith("31.12."));
      const body = rows.slice(header + 1, rows.findIndex(([label]) => label === "Insgesamt"));
      const years = rows[header].slice(1).map((date) => toNumber(date.slice(-4)));
      const counts = years.map((_, i) => body.map((row) => toNumber(row[i + 1])));
      return { years, ages: sequence(body.length), counts };
    },
  }],
  simulate(random) {
    const axes = { years: sequence(22, 2000), ages: sequence(86) };
    const births = simulateBirths(random, axes.years, 1_000_000);
    return { ...axes, counts: simulatePeople(random, axes, { births, medianAgeIn2000: 80 }) };
  },
};

export const switzerlandAges: DataSet<NationalAgesBySex> = {
  title: "Ages in Switzerland by sex, 1860–2020",
  credit: "Swiss Federal Statistical Office, table px-x-0102030000_101",
  terms: "© BFS",
  recipes: [{
    sources: SOURCES["switzerland-ages"],
    async prepare([file]) {
      const sheet = await readTable(file);
      const sex = sheet.text("Geschlecht");
      const age = sheet.text("Alter").map((label) => parseInt(label));
      const year = sheet.numbers("Jahr");
      const value = sheet.numbers("value");
      const years = [...new Set(year)];
      // The total over all ages has no number in its label.
      const ages = [...new Set(age)].filter(Number.isInteger);
      const peopleOf = (label: string): number[][] => {
        const rows = [...sex.keys()].filter((i) => sex[i] === label && Number.isInteger(age[i]));
        const byYear = Map.groupBy(rows, (i) => year[i]);
        return years.map((one) => byYear.get(one)!.map((i) => value[i]));
      };
      return { years, ages, counts: peopleOf("Geschlecht - Total"), men: peopleOf("Mann"), women: peopleOf("Frau") };
    },
  }],
  simulate(random) {
    const axes = { years: sequence(161, 1860), ages: sequence(100) };
    const births = simulateBirths(random, axes.years, 45_000);
    const men = simulatePeople(random, axes, { births, medianAgeIn2000: 78 });
    const women = simulatePeople(random, axes, { births, medianAgeIn2000: 83 });
    return { ...axes, counts: men.map((row, i) => row.map((count, age) => count + women[i][age])), men, women };
  },
};
