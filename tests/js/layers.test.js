/* The folders of assets/js import one way. */
import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import test from "node:test";
import { fileURLToPath } from "node:url";

const ROOT = fileURLToPath(new URL("../../assets/js", import.meta.url));

/** A folder imports only from itself and from those before it. */
const LAYERS = [
  "lib",
  "state",
  "ui",
  "controls",
  "charts/figure",
  "charts/render",
  "charts/widget",
  "players",
  "classroom/work",
  "classroom/student",
  "classroom/teacher",
  "page",
  ".",
].map((folder) => join(folder));

test("no module imports from a higher layer, not even a type", () => {
  for (const file of readdirSync(ROOT, { recursive: true }).filter((name) => name.endsWith(".js"))) {
    const layer = LAYERS.indexOf(dirname(file));
    assert.ok(layer >= 0, `The folder of ${file} is not in LAYERS.`);
    for (const [, path] of readFileSync(join(ROOT, file), "utf8").matchAll(/"(\.\.?\/[\w./-]+\.js)"/g)) {
      const imported = join(dirname(file), path);
      assert.ok(LAYERS.indexOf(dirname(imported)) <= layer, `${file} imports ${imported}.`);
    }
  }
});
