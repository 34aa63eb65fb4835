/** A flag that is given twice either gathers its values or earns a warning. */
import type { Command, Option } from "commander";

/** Whether a flag's parser keeps the earlier values, as `repeatable` in flags.ts does. */
function gathers({ variadic, parseArg }: Option, text: string): boolean {
  const earlier = Symbol("earlier");
  const parsed = parseArg<unknown>?.(text, [earlier]);
  return variadic || (Array.isArray(parsed) && parsed.includes(earlier));
}

/** Makes a command warn, on standard error, of each flag that overrides an earlier use of itself. */
export function warnOfRepeats(command: Command): void {
  const given = new Map<string, string>();
  for (const option of command.options) {
    command.on(`option:${option.name()}`, (text?: string | null) => {
      const written = typeof text === "string" ? `${option.long} ${text}` : option.long!;
      // A switch and its --no- form share this name.
      const earlier = given.get(option.attributeName());
      given.set(option.attributeName(), written);
      if (earlier === undefined || (typeof text === "string" && gathers(option, text))) return;
      console.error(
        `Warning: ${option.long} cannot be repeated. ${written} is used, and the earlier ${earlier} is not.`,
      );
    });
  }
}
