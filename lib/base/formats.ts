import { InputError, show } from "./errors.ts";

/**
 * Opens something that a user stored, given as JSON text or parsed. It checks the format's name and version, and turns
 * any damage that `read` trips over into one clear error. `what` is its name in messages, such as "model".
 */
export function openStored<Stored, Result>(
  source: unknown,
  { format, version, what }: { format: string; version: number; what: string },
  read: (stored: Stored) => Result,
): Result {
  try {
    const stored = typeof source === "string" ? JSON.parse(source.replace(/^\uFEFF/, "")) : source;
    if (stored?.format !== format) {
      throw new InputError(
        `This is not a saved ${what}: its format is ${show(stored?.format)}, not "${format}". Check the file.`,
      );
    }
    if (!Number.isInteger(stored.version) || stored.version < 1 || stored.version > version) {
      throw new InputError(
        `The ${what} has version ${show(stored.version)}, and this unbin reads up to ${version}. Upgrade unbin.`,
      );
    }
    return read(stored);
  } catch (error) {
    if (!(error instanceof TypeError || error instanceof SyntaxError)) throw error;
    throw new InputError(`The saved ${what} is damaged (${error.message}). Restore it from a copy.`, { cause: error });
  }
}
