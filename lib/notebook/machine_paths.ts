import { homedir, tmpdir } from "node:os";
import { pathToFileURL } from "node:url";
import { ROOT } from "./kernel_spec.ts";

/** Matches a folder at the start of a path or a file URL, and not in the middle of a word or of base64. */
function startOfPath(folder: string): RegExp {
  const bare = folder.replace(/[\\/]$/, "");
  const forms = [pathToFileURL(bare).href, bare, bare.replaceAll("\\", "\\\\")];
  const pattern = forms.map((form) => form.replace(/[.*+?^${}()|[\]\\]/g, "\\$&")).join("|");
  return new RegExp(`(?<![\\w+/.~-])(?:${pattern})(?![\\w-]|\\.\\w)`, "g");
}

/** A package in Deno's cache, whose path names the registry that it came from. */
const CACHED_PACKAGE = /file:\/\/\/[^\s"'<>()]*?\/npm\/[^/\s]+\/(?=(?:@[\w.-]+\/)?[\w.-]+\/\d+\.\d+)/g;

/** Text without this machine's paths: the checkout becomes `.`, the home folder `~` and the temporary one `$TMPDIR`. */
export function withoutMachinePaths(text: string): string {
  return [[ROOT, "."], [tmpdir(), "$TMPDIR"], [homedir(), "~"]]
    .filter(([folder]) => folder.length > 1)
    .sort(([a], [b]) => b.length - a.length)
    .reduce(
      (text, [folder, name]) => text.replace(startOfPath(folder), () => name),
      text.replace(CACHED_PACKAGE, "npm:"),
    );
}
