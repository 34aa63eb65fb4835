import { mkdir } from "node:fs/promises";
import { delimiter, join } from "node:path";
import { InputError } from "../base/errors.ts";
import { writeAtomically } from "../io/files.ts";
import { KERNELSPEC, NOTEBOOKS, relayCommand, ROOT } from "./kernel_spec.ts";

const PYTHON = Deno.build.os === "windows" ? "py" : "python3";

/** In order of preference. pip often puts its programs outside the PATH, where Python still finds them as modules. */
const FRONT_ENDS = [["jupyter-lab"], [PYTHON, "-m", "jupyterlab"], ["jupyter-notebook"], [PYTHON, "-m", "notebook"]];

const HOW_TO_INSTALL = `Jupyter was not found. Install it in one of these ways, then run "deno task lab" again:

  ${PYTHON} -m pip install --user jupyterlab
  pipx install jupyterlab
  conda install -c conda-forge jupyterlab
  brew install jupyterlab            # macOS
  sudo apt install jupyter-notebook  # Debian, Ubuntu

"deno task notebooks" reruns the notebooks without Jupyter.`;

/** Options of `startJupyter`. */
export interface JupyterOptions {
  /** The folder that Jupyter opens. */
  folder?: string;
  /** Where the kernel's description, and everything that Jupyter keeps, is written. */
  state?: string;
  /** Where Jupyter's log goes. */
  stderr?: "inherit" | "piped";
}

/** Writes the project's kernel under `state`, and gives the variables that keep Jupyter's own files there too. */
async function localEnvironment(state: string): Promise<Record<string, string>> {
  const data = join(state, "data"), { name, ...spec } = KERNELSPEC;
  // Written at every start, because the binary moves when npx or Deno is updated.
  const kernel = { ...spec, argv: relayCommand("{connection_file}"), interrupt_mode: "message" };
  await writeAtomically(join(data, "kernels", name, "kernel.json"), JSON.stringify(kernel, null, 2));
  return {
    JUPYTER_DATA_DIR: data,
    // This comes first in Jupyter's search, so no other kernel of the same name hides ours.
    JUPYTER_PATH: [data, Deno.env.get("JUPYTER_PATH")].filter(Boolean).join(delimiter),
    JUPYTER_RUNTIME_DIR: join(state, "runtime"),
    JUPYTER_CONFIG_DIR: Deno.env.get("JUPYTER_CONFIG_DIR") || join(state, "config"),
    IPYTHONDIR: join(state, "ipython"),
  };
}

async function answers([program, ...args]: string[], env: Record<string, string>): Promise<boolean> {
  try {
    return (await new Deno.Command(program, { args: [...args, "--version"], env }).output()).success;
  } catch {
    return false;
  }
}

/** Starts JupyterLab, or else Jupyter Notebook, with the project's kernel. `args` go to Jupyter. */
export async function startJupyter(args: string[], options: JupyterOptions = {}): Promise<Deno.ChildProcess> {
  const { folder = NOTEBOOKS, state = join(ROOT, ".cache", "jupyter"), stderr = "inherit" } = options;
  const env = await localEnvironment(state);
  await mkdir(folder, { recursive: true });
  for (const command of FRONT_ENDS) {
    if (!await answers(command, env)) continue;
    return new Deno.Command(command[0], { args: [...command.slice(1), ...args], cwd: folder, env, stderr }).spawn();
  }
  throw new InputError(HOW_TO_INSTALL);
}
