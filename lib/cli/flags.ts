/** Parsers of flag values, for commander. */
import { InputError } from "../base/errors.ts";
import { eq, matern12, matern32, matern52 } from "../kernels/mod.ts";

/** The choices of `--kernel`. */
export const KERNELS = { eq, matern12, matern32, matern52 };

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

/** Makes a flag repeatable: its value is the list of what `parse` gives for each use. Any other flag warns if repeated. */
export function repeatable<T>(parse: (text: string) => T): (text: string, earlier?: T[]) => T[] {
  return (text, earlier = []) => [...earlier, parse(text)];
}
