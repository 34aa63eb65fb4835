/** A simulated panel of survey takers, and surveys of it. The axes are age in years, income in $1,000 and joining day. */
import { box, type Measurement, type Random, total } from "unbin";
import type { DataValue } from "../../data/mod.ts";

/** Age, income and joining day. */
export type Member = [number, number, number];

/** The box that a survey covers, and the members inside it. */
export interface Survey {
  low: number[];
  high: number[];
  count: number;
}

export const SIMULATED = "The members and the surveys are simulated.";
const DAYS = 600;
const AGE_LIMIT = 75, AGE_BAND = 5, INCOME_BAND = 5;

/** Members in proportion to the table of families, but with more of the young, who also tend to join earlier. */
export function simulatePanel({ incomeFrom, ageFrom, counts }: DataValue<"family-income">, random: Random): Member[] {
  return incomeFrom.flatMap((dollars, i) =>
    ageFrom.flatMap((age, j) => {
      const size = age < AGE_LIMIT ? Math.floor(Math.floor(counts[i][j] * 5000 / 84_450) * 40 / (age - 10)) : 0;
      return Array.from({ length: size }, (): Member => {
        const earliest = Math.min(Math.max(random.normal(5 * age, 300), 0), DAYS - 1);
        const income = dollars / 1000 + random.uniform(0, INCOME_BAND);
        return [random.uniform(age, age + AGE_BAND), income, random.uniform(earliest, DAYS)];
      });
    })
  );
}

/** Surveys of a range of ages and incomes, each answered by every such member who had joined by its day. */
export function simulateSurveys(panel: readonly Member[], count: number, random: Random): Survey[] {
  return Array.from({ length: count }, () => {
    const age = random.uniform(45, 70), income = random.uniform(61, 210);
    const low = [random.uniform(20, age - 20), random.uniform(10, income - 50), 0];
    const high = [age, income, random.uniform(100, DAYS)];
    return { low, high, count: panel.filter((member) => member.every((x, k) => x >= low[k] && x < high[k])).length };
  });
}

export function audienceOf({ low, high }: Survey): Measurement {
  return total(box(low, high));
}
