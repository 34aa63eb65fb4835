/**
 * Reads a file of an npm package, named as it would be imported. Import something of the package first, if only its
 * package.json: Deno installs, and lists as a dependency, only what it sees imported.
 */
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
export const plotlySource: () => Promise<string> = once(async () => {
  await import("plotly.js-dist-min/package.json", { with: { type: "json" } });
  return new TextDecoder().decode(await packageFile("plotly.js-dist-min"));
});

/** The regular and bold faces that figures are set in. */
export const fontFiles: () => Promise<Uint8Array[]> = once(async () => {
  await import("dejavu-fonts-ttf/package.json", { with: { type: "json" } });
  return await Promise.all(["", "-Bold"].map((face) => packageFile(`dejavu-fonts-ttf/ttf/DejaVuSans${face}.ttf`)));
});
