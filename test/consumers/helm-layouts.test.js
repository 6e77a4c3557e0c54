import { mkdirSync, symlinkSync } from "node:fs";
import { dirname, join } from "node:path";
import test from "ava";
import { parseAllDocuments } from "yaml";
import { inFolder } from "../support/charts.js";
import { project, rulefmt, run } from "../support/cli.js";
import { HELM_LAYOUTS } from "../support/helm-layouts.js";
import { peer, testWith } from "../support/outside.js";
import { meaningsOf } from "../support/render.js";

const LAYOUTS = Object.entries(HELM_LAYOUTS).map(([title, layout], index) => {
  return { ...layout, title, name: `layout-${index}` };
});

/** Writes each layout into a checkout of its own, so that one process can format many of them. */
function writeOut(layouts) {
  const folder = project();
  for (const { name, files, links = {}, run: { git = true } = {} } of layouts) {
    const all = inFolder(name, git ? { ...files, ".git/HEAD": "" } : files);
    for (const [path, content] of Object.entries(all)) folder.write(path, content);
    for (const [path, target] of Object.entries(inFolder(name, links))) {
      mkdirSync(dirname(folder.path(path)), { recursive: true });
      symlinkSync(target, folder.path(path));
    }
  }
  return folder;
}

/** Formats every layout, and returns for each its folder and the files that have changed. */
function formatAll(t, edition) {
  const shared = LAYOUTS.filter((layout) => !layout.run);
  const batches = [shared, ...LAYOUTS.filter((layout) => layout.run).map((layout) => [layout])];
  return batches.flatMap((layouts) => {
    const folder = writeOut(layouts);
    const [{ name: first, run: own }] = layouts;
    const paths = own?.paths ?? layouts.map(({ name }) => name);
    const cwd = own ? folder.path(join(first, own.cwd)) : folder.root;
    const { status, stderr } = rulefmt(["--edition", edition, "--write", ...paths], { cwd });
    t.is(status, 0, stderr);
    return layouts.map((layout) => {
      const { name, files } = layout;
      const hasChanged = (path) => !folder.bytes(join(name, path)).equals(Buffer.from(files[path]));
      return { layout, root: folder.path(name), changed: Object.keys(files).filter(hasChanged) };
    });
  });
}

/** Renders a layout, with the rule files inside a ConfigMap or a Secret parsed, as JSON. */
function render({ helm }, cwd) {
  const { status, stdout, stderr } = run(peer("helm"), ["template", "release", ...helm], { cwd });
  if (status !== 0) return JSON.stringify({ error: stderr });
  const manifests = parseAllDocuments(stdout).map((document) => document.toJS());
  for (const { kind, data = {} } of manifests)
    for (const [key, value] of Object.entries(data)) {
      const text = kind === "Secret" ? Buffer.from(value, "base64").toString() : value;
      data[key] = parseAllDocuments(text).map((document) => document.toJS());
    }
  return JSON.stringify(manifests);
}

for (const edition of ["1", "2"])
  test(`edition ${edition} formats the safe layouts, and leaves the others`, (t) => {
    for (const { layout, changed } of formatAll(t, edition)) {
      const { title, formats, since = "1" } = layout;
      const ruleFiles = changed.filter((path) => !path.includes("templates/"));
      t.deepEqual(ruleFiles, formats && edition >= since ? [formats] : [], title);
    }
  });

testWith("peers")("every layout that changes renders the same rules with Helm", (t) => {
  const results = ["1", "2"]
    .flatMap((edition) => formatAll(t, edition))
    .filter(({ changed }) => changed.length > 0);
  const layouts = [...new Set(results.map(({ layout }) => layout))];
  const original = writeOut(layouts);
  const meanings = meaningsOf([
    ...layouts.map((layout) => render(layout, original.path(layout.name))),
    ...results.map(({ layout, root }) => render(layout, root)),
  ]);
  for (const [index, { layout }] of results.entries()) {
    const before = meanings[layouts.indexOf(layout)];
    t.falsy(before[0].error, layout.title);
    t.deepEqual(meanings[layouts.length + index], before, layout.title);
  }
});
