/**
 * Input that the user can correct. The message names the item, the cause and the remedy. Commands print it without a
 * stack trace and exit with code 2.
 */
export class InputError extends Error {
  override name = "InputError";
}

/** Rethrows an error. If it is input to correct, its message first says where: "In ages.csv". */
export function rethrowAt(place: string, error: unknown): never {
  throw error instanceof InputError ? new InputError(`${place}: ${error.message}`, { cause: error }) : error;
}

/** A short rendering of any value, for a message. */
export function show(value: unknown): string {
  if (typeof value === "function") return "a function";
  if (typeof value !== "object" && typeof value !== "string") return String(value);
  let text: string;
  try {
    text = JSON.stringify(value, (_, v) => typeof v === "number" && !Number.isFinite(v) ? String(v) : v);
  } catch {
    text = "an object";
  }
  return text.length > 60 ? `${text.slice(0, 57)}…` : text;
}
