import type { DataSet } from "../data_set.ts";
import SOURCES from "../sources.json" with { type: "json" };
import { rise, rounded, sequence } from "./curves.ts";
import { columns, csvRows } from "./parse.ts";

/** People of all ages in the Dobe !Kung census. */
export interface Howell {
  /** In centimetres. */
  height: number[];
  /** In kilograms. */
  weight: number[];
  /** In years. */
  age: number[];
  /** 1 or 0. */
  male: number[];
}

export const howell: DataSet<Howell> = {
  title: "Heights and weights of the Dobe !Kung",
  credit: "Nancy Howell, Dobe !Kung census",
  terms: "not stated",
  recipes: [{
    sources: SOURCES.howell,
    prepare: async ([file]) =>
      columns(await csvRows(file, ";"), { height: "height", weight: "weight", age: "age", male: "male" }),
  }],
  simulate(random) {
    const age = sequence(544).map(() => Math.floor(88 * (1 - Math.sqrt(random.uniform()))));
    const male = age.map(() => random.integer(2));
    const height = age.map((years, i) => {
      const growth = 0.2 * (1 - Math.exp(-years / 1.5)) + 0.8 * Math.tanh(years / 13);
      return rounded((60 + (90 + 11 * male[i]) * growth) * random.normal(1, 0.04), 1);
    });
    const weight = height.map((cm, i) =>
      rounded((13.8 + 5 * rise(age[i], 15, 2.5)) * (cm / 100) ** 2 * random.normal(1, 0.08), 2)
    );
    return { height, weight, age, male };
  },
};
