/** Parsers of flag values, for commander. */
import { InputError } from "../base/errors.ts";

/** A finite number. */
export function number(flag: string): (text: string) => number {
  return (text) => {
    if (text.trim() && Number.isFinite(Number(text))) return Number(text);
    throw new InputError(`${flag} is "${text}". Give a number.`);
  };
}

/** Finite numbers separated by commas. */
export function numberList(flag: string): (text: string) => number[] {
  return (text) => text.split(",").map((item, i) => number(`Item ${i + 1} of ${flag}`)(item));
}
