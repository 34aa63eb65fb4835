import { fold, words } from "./words.ts";

/** The pieces of a name that joins several: "Men / 2020", "Wisconsin!!Male!!Estimate". */
export function partsOf(name: string): string[] {
  return name.split(/!!| \/ |; /).map((part) => part.trim()).filter(Boolean);
}

/**
 * The indices of the names that match best: exactly; but for case, accents and punctuation; in one part; in whole
 * words; or in part of a word. With `positions`, a small number that is no name counts from 1.
 */
export function matching(names: readonly string[], wanted: string | number, positions = false): number[] {
  const text = String(wanted).trim();
  const key = words(text).join("");
  const sought = words(text);
  const position = positions && /^[1-9]\d*$/.test(text) && Number(text) <= names.length;
  const tests: ((name: string, j: number) => boolean)[] = [
    (name) => name === text,
    (name) => fold(name) === fold(text),
    (name) => key !== "" && !/^\d+$/.test(key) && words(name).join("") === key,
    (name) => partsOf(name).some((part) => fold(part) === fold(text)),
    (_, j) => position && j === Number(text) - 1,
    (name) => key !== "" && ` ${words(name).join(" ")} `.includes(` ${sought.join(" ")} `),
    (name) => key !== "" && sought.every((word) => words(name).includes(word)),
    // "male" must not find "female", nor "1" find "2019".
    (name) =>
      /\p{L}/u.test(key) && fold(name).replace(/\b(?:fem(?=ale)|wom(?=en))/g, (s) => `${s}_`).includes(fold(text)),
    (name) => /\p{L}/u.test(key) && fold(name).startsWith(fold(text)),
  ];
  for (const test of tests) {
    const found = names.flatMap((name, j) => test(name, j) ? [j] : []);
    if (found.length) return found;
  }
  return [];
}
