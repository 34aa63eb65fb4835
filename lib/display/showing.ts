/** Importing this module teaches figures, and every `Tabular`, to show themselves in Jupyter and in `console.log`. */
import { Tabular } from "../base/tabular.ts";
import { Figure } from "./figure.ts";
import { table } from "./table.ts";
import { type Sheet, sheet, toHtml, toText } from "./table_formats.ts";

function teach<T>(prototype: T, inWords: (value: T) => string, bundle: (value: T) => unknown): void {
  const methods = { "Jupyter.display": bundle, "nodejs.util.inspect.custom": inWords, "Deno.customInspect": inWords };
  for (const [name, method] of Object.entries(methods)) {
    Object.defineProperty(prototype, Symbol.for(name), {
      configurable: true,
      writable: true,
      value(this: T): unknown {
        return method(this);
      },
    });
  }
}

function abridged(result: Tabular): Sheet {
  const whole = table(result);
  return sheet(whole.tabulate(), whole.digits, true);
}

teach(Tabular.prototype, (result) => toText(abridged(result)), (result) => {
  const shown = abridged(result);
  return { "text/html": toHtml(shown), "text/plain": toText(shown) };
});

teach(Figure.prototype, String, async (figure) => (await import("./bundle.ts")).figureBundle(figure));
