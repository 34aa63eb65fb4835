import { normalCdf } from "../../lib/math/special.ts";
import type { DataSet } from "../data_set.ts";
import SOURCES from "../sources.json" with { type: "json" };
import { bump, sequence } from "./curves.ts";
import { sheetRows, toNumber } from "./parse.ts";

/** Families by income and the householder's age. The last band of each is open. */
export interface FamilyIncome {
  /** Lower bounds of the 41 income bands, in dollars a year. */
  incomeFrom: number[];
  /** Lower bounds of the 12 age bands. */
  ageFrom: number[];
  /** Thousands of families, as `counts[income][age]`. */
  counts: number[][];
}

export const familyIncome: DataSet<FamilyIncome> = {
  title: "US families by income and age, 2016",
  credit: "US Census Bureau, Current Population Survey, table FINC-02",
  terms: "not stated",
  recipes: [{
    sources: SOURCES["family-income"],
    async prepare([file]) {
      const [header, ...rows] = await sheetRows(file, "Sheet1");
      return {
        incomeFrom: rows.map((row) => toNumber(row[0])),
        ageFrom: header.slice(1).map(toNumber),
        counts: rows.map((row) => row.slice(1).map(toNumber)),
      };
    },
  }],
  simulate(random) {
    const incomeFrom = sequence(41, 0, 5000), ageFrom = sequence(12, 20, 5);
    // Log-normal incomes, whose median peaks in middle age.
    const below = (income: number, age: number) =>
      income === Infinity ? 1 : normalCdf(Math.log(Math.max(income, 1) / (20_000 + 70_000 * bump(age, 50, 18))) / 0.85);
    const counts = incomeFrom.map((from, i) =>
      ageFrom.map((age) => {
        const share = below(incomeFrom[i + 1] ?? Infinity, age) - below(from, age);
        return random.poisson(9000 * bump(age, 48, 23) * share);
      })
    );
    return { incomeFrom, ageFrom, counts };
  },
};
