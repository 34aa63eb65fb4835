import assert from "node:assert/strict";
import { at, eq, gp, loadModel, saveModel } from "unbin";
import { rejects } from "../support.ts";

Deno.test("a model goes to a file and back, and a bad file is named", async () => {
  const folder = await Deno.makeTempDir(), path = `${folder}/model.json`, model = gp(eq()).condition([at(0)], [2]);
  try {
    await saveModel(path, model);
    await rejects(saveModel(path, {}), /then a posterior/);
    assert.equal((await loadModel(path)).predictMean([at(1)])[0], model.predictMean([at(1)])[0]);
    await Deno.writeTextFile(path, "{");
    await rejects(loadModel(path), /model\.json: The saved model is damaged/);
    await rejects(loadModel(`${folder}/absent.json`), /Cannot read .*absent/);
  } finally {
    await Deno.remove(folder, { recursive: true });
  }
});
