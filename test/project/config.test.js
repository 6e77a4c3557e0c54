import test from "ava";
import { project } from "../support/cli.js";

const RULE = "- alert: Down\n  expr: up==0\n";
const INLINE = "- alert: Down\n  expr: up == 0\n";
const BLOCK = "- alert: Down\n  expr: |\n    up == 0\n";

test("an override holds for its files, and a later one wins", (t) => {
  const folder = project({
    ".rulefmt.yml": `overrides:
  - files: [short/, "*.inline.yml", "!kept.inline.yml"]
    block: multiline
  - files: short/long.yml
    block: always
`,
    ...Object.fromEntries(
      ["a.yml", "x/b.inline.yml", "kept.inline.yml", "short/deep/c.yml", "short/long.yml"].map(
        (name) => [name, RULE],
      ),
    ),
  });
  t.is(folder.rulefmt("--write", ".").status, 0);
  t.like(folder.readAll(), {
    "a.yml": BLOCK,
    "x/b.inline.yml": INLINE,
    "kept.inline.yml": BLOCK,
    "short/deep/c.yml": INLINE,
    "short/long.yml": BLOCK,
  });
  t.is(folder.rulefmt("--block", "always", "short/deep/c.yml").stdout, BLOCK);
});

for (const [config, error] of [
  ["overrides: {files: a}", /1:12: error: overrides takes a list/],
  ["overrides:\n  - width: 80", /2:5: error: overrides takes a list/],
  [
    "overrides:\n  - files: a\n    widht: 80",
    /3:5: error: unknown setting "widht"; did you mean "width"/,
  ],
  ["overrides:\n  - files: a\n    edition: 3", /3:14: error: edition must be/],
]) {
  test(`a wrong override is an error: ${JSON.stringify(config)}`, (t) => {
    const { status, stderr } = project({ ".rulefmt.yml": config, "a.yml": RULE }).rulefmt("a.yml");
    t.is(status, 2);
    t.regex(stderr, error);
  });
}

for (const [before, after] of [
  [undefined, "edition: 2\n"],
  ["", "edition: 2\n"],
  ["# Ours", "# Ours\nedition: 2\n"],
  ["---\n", "---\nedition: 2\n"],
  ["# Wide\nwidth: 120 # screens\n", "# Wide\nwidth: 120 # screens\nedition: 2\n"],
  ["width: 120 # screens", "width: 120 # screens\nedition: 2\n"],
  ["  exclude:\r\n  - a\r\n...\r\n", "  exclude:\r\n  - a\r\n  edition: 2\r\n...\r\n"],
  ["exclude:\n", "exclude:\nedition: 2\n"],
  ["exclude: # none yet\n  # - a\n", "exclude: # none yet\n  # - a\nedition: 2\n"],
  ["exclude: |\n  a\n", "exclude: |\n  a\nedition: 2\n"],
  ["edition: 1 # for now\nwidth: 80\n", "edition: 2 # for now\nwidth: 80\n"],
  ['edition: "2"\n', 'edition: "2"\n'],
  ["{ width: 80 }\n", "{edition: 2,  width: 80 }\n"],
  ["{}\n", "{edition: 2}\n"],
]) {
  test(`--init keeps what the file holds: ${JSON.stringify(before)}`, (t) => {
    const folder = project(before === undefined ? {} : { ".rulefmt.yml": before });
    t.is(folder.rulefmt("--init").status, 0);
    t.is(folder.read(".rulefmt.yml"), after);
    t.regex(folder.rulefmt("--init").stderr, /already has edition: 2/);
  });
}

test("--init leaves a configuration that has an error", (t) => {
  const folder = project({ ".rulefmt.yml": "widht: 80\n" });
  const { status, stderr } = folder.rulefmt("--init");
  t.is(status, 2);
  t.regex(stderr, /unknown setting "widht"/);
  t.is(folder.read(".rulefmt.yml"), "widht: 80\n");
});

test("--init takes no path", (t) => {
  const folder = project({ "a.yml": RULE });
  t.is(folder.rulefmt("--init", "a.yml").status, 2);
  t.deepEqual(folder.readAll(), { "a.yml": RULE });
});
