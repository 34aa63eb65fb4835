import type { DataSet } from "../data_set.ts";
import SOURCES from "../sources.json" with { type: "json" };
import { bump, rise, sequence } from "./curves.ts";
import { columns, csvRows } from "./parse.ts";

/** Deaths and person-years lived, by calendar year and single year of age. */
export interface SwedenDeaths {
  /** 1980 to 2014. */
  years: number[];
  /** 0 to 110. The last stands for 110 and over. */
  ages: number[];
  /** As `deaths[year][age]`, where `year` is an index into `years`. */
  deaths: number[][];
  /** Laid out as `deaths`. It is rounded, and can be zero at the highest ages. */
  exposure: number[][];
}

/** Deaths per person-year: infancy, the accidents of youth, and a logistic rise in old age. */
function hazard(age: number, year: number): number {
  const young = 0.006 * Math.exp(-2.8 * age) + 0.0002 + 0.0004 * bump(age, 23, 6);
  return young * Math.exp((1980 - year) / 35) + 0.9 * rise(age, 100 + (year - 1980) / 10, 8.3);
}

export const swedenDeaths: DataSet<SwedenDeaths> = {
  title: "Deaths and exposure in Sweden, 1980–2014",
  credit: "Human Mortality Database, as rounded in R's ungroup",
  terms: "not stated",
  recipes: [{
    sources: SOURCES["sweden-deaths"],
    async prepare([file]) {
      const table = columns(await csvRows(file), { year: "year", age: "age", deaths: "deaths", exposure: "exposure" });
      const years = [...new Set(table.year)], ages = [...new Set(table.age)];
      const byYear = (values: number[]) => years.map((year) => values.filter((_, i) => table.year[i] === year));
      return { years, ages, deaths: byYear(table.deaths), exposure: byYear(table.exposure) };
    },
  }],
  simulate(random) {
    const years = sequence(35, 1980), ages = sequence(111);
    const births = sequence(years.length + ages.length).map((i) =>
      random.normal(110_000 + 9000 * Math.sin(i / 3.7), 2500)
    );
    const exposure = years.map((year, i) => {
      let survival = 1;
      return ages.map((age) => Math.round(births[i + 110 - age] * (survival *= Math.exp(-hazard(age, year)))));
    });
    const deaths = years.map((year, i) => ages.map((age) => random.poisson(exposure[i][age] * hazard(age, year))));
    return { years, ages, deaths, exposure };
  },
};
