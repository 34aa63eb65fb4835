import { InputError, show } from "./errors.ts";

/** Returns `value` if it is a finite number. `name` is how the message calls it. */
export function finite(value: unknown, name: string): number {
  if (typeof value === "number" && Number.isFinite(value)) return value;
  throw new InputError(`${name} is ${show(value)}. Give a finite number.`);
}

/** Returns `value` if it is a finite number above zero. */
export function positive(value: unknown, name: string): number {
  if (finite(value, name) > 0) return value as number;
  throw new InputError(`${name} is ${value}. Give a number above zero.`);
}

/** Returns `value` if it is a finite number that is not negative. */
export function nonNegative(value: unknown, name: string): number {
  if (finite(value, name) >= 0) return value as number;
  throw new InputError(`${name} is ${value}. Give zero or a positive number.`);
}

/** Returns `value` if it is a whole number of at least `least`. */
export function whole(value: unknown, name: string, least = 1): number {
  if (Number.isSafeInteger(value) && (value as number) >= least) return value as number;
  throw new InputError(`${name} is ${show(value)}. Give a whole number of at least ${least}.`);
}

/** Returns `value` if it lies strictly between 0 and 1. */
export function probability(value: unknown, name: string): number {
  if (finite(value, name) > 0 && (value as number) < 1) return value as number;
  throw new InputError(`${name} is ${value}. Give a number between 0 and 1, such as 0.95.`);
}

/** Returns `value` if it is one of `choices`. */
export function oneOf<T extends string>(value: unknown, name: string, choices: readonly T[]): T {
  if (choices.includes(value as T)) return value as T;
  throw new InputError(`${name} is ${show(value)}. Choose one of: ${choices.join(", ")}.`);
}

/** True for arrays and typed arrays. */
export function isList(value: unknown): value is ArrayLike<unknown> {
  return Array.isArray(value) || (ArrayBuffer.isView(value) && "length" in value);
}

type Check = (value: unknown, name: string) => number;

/** A checked copy of a list of numbers. */
export function numbers(values: unknown, name: string, check: Check = finite): Float64Array {
  if (!isList(values)) throw new InputError(`${name} is ${show(values)}. Give an array of numbers.`);
  const copy = new Float64Array(values.length);
  let i = 0;
  try {
    for (; i < copy.length; i++) copy[i] = check(values[i], name);
  } catch {
    // The item's name is built only on failure, since lists can have millions of items.
    check(values[i], `${name}[${i}]`);
  }
  return copy;
}

/** One number for each of `count` items, from either one number for all or a list of that length. */
export function perItem(values: unknown, name: string, count: number, check: Check = finite): Float64Array {
  if (!isList(values)) return new Float64Array(count).fill(check(values, name));
  if (values.length !== count) {
    throw new InputError(
      `${name} has ${values.length} entries where ${count} are needed. Give one number, or ${count}.`,
    );
  }
  return numbers(values, name, check);
}

/** Refuses misspelt options, which matters in notebooks because cells are not type-checked. */
export function knownOptions(options: object, caller: string, names: readonly string[]): void {
  if (typeof options !== "object" || options === null || isList(options)) {
    throw new InputError(`${caller} takes its options as an object with ${names.join(", ")}, not ${show(options)}.`);
  }
  const unknown = Object.keys(options).find((key) => !names.includes(key));
  if (unknown) throw new InputError(`${caller} has no option "${unknown}". Its options are: ${names.join(", ")}.`);
}
