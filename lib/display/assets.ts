/** Reads a file of an installed npm package, named as it would be imported. */
export async function packageFile(specifier: string): Promise<Uint8Array> {
  const [{ readFile }, { createRequire }] = await Promise.all([import("node:fs/promises"), import("node:module")]);
  return await readFile(createRequire(import.meta.url).resolve(specifier));
}

/** Makes a loader run at its first use only. */
export function once<T>(load: () => Promise<T>): () => Promise<T> {
  let loaded: Promise<T> | undefined;
  return () => loaded ??= load();
}

/** The text of plotly.js. */
export const plotlySource: () => Promise<string> = once(async () =>
  new TextDecoder().decode(await packageFile("plotly.js-dist-min"))
);

/** The regular and bold faces that figures are set in. */
export const fontFiles: () => Promise<Uint8Array[]> = once(() =>
  Promise.all(["", "-Bold"].map((face) => packageFile(`dejavu-fonts-ttf/ttf/DejaVuSans${face}.ttf`)))
);
