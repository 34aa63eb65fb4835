import type { DataSet } from "../data_set.ts";
import SOURCES from "../sources.json" with { type: "json" };
import { rounded, sequence } from "./curves.ts";
import { columns, csvRows } from "./parse.ts";

/** Marriages and divorces per 1,000 adults in US states, each with its standard error. */
export interface Divorce {
  state: string[];
  /** In millions. */
  population: number[];
  medianAgeAtMarriage: number[];
  marriageRate: number[];
  marriageRateError: number[];
  divorceRate: number[];
  divorceRateError: number[];
}

export const divorce: DataSet<Divorce> = {
  title: "Marriage and divorce rates of US states",
  credit: "US Census Bureau, compiled by R. McElreath",
  terms: "not stated",
  recipes: [{
    sources: SOURCES.divorce,
    async prepare([file]) {
      const rows = await csvRows(file, ";");
      return {
        state: rows.slice(1).map(([name]) => name),
        ...columns(rows, {
          population: "Population",
          medianAgeAtMarriage: "MedianAgeMarriage",
          marriageRate: "Marriage",
          marriageRateError: "Marriage SE",
          divorceRate: "Divorce",
          divorceRateError: "Divorce SE",
        }),
      };
    },
  }],
  simulate(random) {
    const state = sequence(50, 1).map((i) => `Simulated state ${i}`);
    const population = state.map(() => rounded(0.5 + Math.exp(random.normal(1.2, 1)), 2));
    const medianAgeAtMarriage = state.map(() => rounded(random.normal(26, 1.2), 1));
    const errors = (scale: number) => population.map((millions) => rounded(scale / Math.sqrt(millions), 2));
    const marriageRateError = errors(2.5), divorceRateError = errors(1.5);
    const rates = (mean: number, slope: number, errors: number[]) =>
      medianAgeAtMarriage.map((age, i) =>
        rounded(random.normal(mean + slope * (age - 26), Math.hypot(1, errors[i])), 1)
      );
    const marriageRate = rates(20, -2.2, marriageRateError), divorceRate = rates(9.7, -0.9, divorceRateError);
    return { state, population, medianAgeAtMarriage, marriageRate, marriageRateError, divorceRate, divorceRateError };
  },
};
