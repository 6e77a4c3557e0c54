import { existsSync, rmSync, symlinkSync } from "node:fs";
import { basename } from "node:path";
import test from "ava";
import { digestOfFiles, filesAt, runUnlessDone } from "../../scripts/steps.js";
import { project } from "../support/cli.js";

/** Builds a project whose one step copies `in/` to `out/`. `build` returns whether the step ran. */
async function builtProject() {
  const folder = project({ "in/a": "1", "in/b": "2" });
  const copy = () => {
    for (const name of filesAt(folder.path("in")).map((file) => basename(file)))
      folder.write(`out/${name}`, folder.read(`in/${name}`));
  };
  const build = async (action = copy) => {
    let hasRun = false;
    await runUnlessDone({
      marker: folder.path("out/copy.done"),
      inputs: digestOfFiles(filesAt(folder.path("in"))),
      listOutputs: () => filesAt(folder.path("out")),
      run() {
        hasRun = true;
        action();
      },
    });
    return hasRun;
  };
  await build();
  return { ...folder, build };
}

test("a step is skipped while its inputs have the same contents", async (t) => {
  const folder = await builtProject();
  folder.write("in/a", "1");
  symlinkSync("nowhere", folder.path("in/.#a"));
  t.false(await folder.build());
});

const CHANGES = {
  "an input is edited": (folder) => folder.write("in/a", "3"),
  "an input is added": (folder) => folder.write("in/c", ""),
  "an output is edited": (folder) => folder.write("out/a", "3"),
  "an output is deleted": (folder) => rmSync(folder.path("out/a")),
};

for (const [change, apply] of Object.entries(CHANGES))
  test(`a step runs once more when ${change}`, async (t) => {
    const folder = await builtProject();
    apply(folder);
    t.deepEqual([await folder.build(), await folder.build()], [true, false]);
    t.is(folder.read("out/a"), folder.read("in/a"));
  });

test("the output of a deleted input is removed", async (t) => {
  const folder = await builtProject();
  rmSync(folder.path("in/b"));
  await folder.build();
  t.false(existsSync(folder.path("out/b")));
});

test("a step that failed runs again, even when its old inputs are restored", async (t) => {
  const folder = await builtProject();
  folder.write("in/a", "broken");
  await t.throwsAsync(folder.build(() => JSON.parse("broken")));
  folder.write("in/a", "1");
  t.true(await folder.build());
  t.is(folder.read("out/a"), "1");
});
