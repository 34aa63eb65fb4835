import { InputError } from "../base/errors.ts";
import { text } from "./spec.ts";

type Content = string | Uint8Array;

/** Writes a file in the format that its extension names. */
export async function saveAs(path: string, formats: Record<string, () => Content | Promise<Content>>): Promise<void> {
  const endings = Object.keys(formats);
  const ending = endings.find((ending) => text(path, "The path").toLowerCase().endsWith(ending));
  if (!ending) {
    throw new InputError(`Cannot tell the format of ${path}. End its name in one of: ${endings.join(", ")}.`);
  }
  const { writeAtomically } = await import("../io/files.ts");
  await writeAtomically(path, await formats[ending]());
}
