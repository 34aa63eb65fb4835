/**
 * The library's messages name its options in backticks, as a program would write them: `marginLevel`, `kind: "mean"`.
 * A command shows the same messages with its own flags in their place: --margin-level, --kind mean.
 */
import type { Command } from "commander";

/** An option's name, then perhaps a colon and a value. */
const OPTION = /`(\w+)(?:: ([^`]+))?`/g;

/** The flag of each option, for the command that is running. */
let flags = new Map<string, string>();

/** Makes `inFlags` speak of this command's flags. */
export function useFlagsOf(command: Command): void {
  flags = new Map(
    command.options.filter(({ long, negate }) => long && !negate).map((flag) => [flag.attributeName(), flag.long!]),
  );
}

/** The message, with flags for options. `renamed` gives the flags that are not named after their options. */
export function inFlags(message: string, renamed: Readonly<Record<string, string>> = {}): string {
  return message.replace(OPTION, (written: string, name: string, value?: string): string => {
    const flag = Object.hasOwn(renamed, name) ? renamed[name] : flags.get(name);
    if (flag === undefined) return written;
    if (value === undefined || value === "true") return flag;
    if (value === "false") return flag.replace("--", "--no-");
    // A shell needs no quotes around a plain word.
    return `${flag} ${value.replace(/^"([\w.=-]+)"$/, "$1")}`;
  });
}
