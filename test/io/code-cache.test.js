import { chmodSync, cpSync, existsSync, mkdirSync, readdirSync, rmSync, statSync } from "node:fs";
import { dirname } from "node:path";
import test from "ava";
import { CLI, project, run } from "../support/cli.js";
import { TIDY, UNTIDY } from "../support/rules.js";

const KEPT = "cache/rulefmt";

/** Copies the command without its compiled code, as a different version of Node would find it. */
function installed(variables = {}) {
  const home = project();
  const filter = (path) => !/compiled$/.test(path);
  cpSync(dirname(CLI), home.path("bundle"), { recursive: true, filter });
  const env = { HOME: home.root, XDG_CACHE_HOME: home.path("cache"), ...variables };
  return {
    ...home,
    format: (...args) =>
      run(process.execPath, [home.path("bundle/rulefmt.js"), ...args], { env, input: UNTIDY }),
    entries: () => readdirSync(home.path(KEPT)).filter((name) => name.endsWith(".rulefmt")),
  };
}

test("the command keeps compiled code in the user's cache folder, and damage to it does no harm", (t) => {
  const home = installed();
  const first = home.format();
  t.is(first.stdout, TIDY);
  t.deepEqual(home.format(), first);
  const [entry] = home.entries();
  const damaged = home.bytes(`${KEPT}/${entry}`).fill(0xff, 5000, 50_000);
  home.write(`${KEPT}/${entry}`, damaged);
  t.deepEqual(home.format(), first);
  t.false(home.bytes(`${KEPT}/${entry}`).equals(damaged));
});

for (const [length, lines] of [
  ["short", 20_000],
  ["long", 300_000],
])
  test(`compiled code is no longer saved after the first runs, also where V8 is tuned for a ${length} one`, (t) => {
    const home = installed();
    home.write("large.yml", UNTIDY + "# filler\n".repeat(lines));
    const savedAt = Array.from({ length: 6 }, () => {
      home.format(home.path("large.yml"));
      return statSync(home.path(`${KEPT}/${home.entries()[0]}`)).mtimeMs;
    });
    t.not(savedAt[1], savedAt[0]);
    t.is(savedAt[5], savedAt[4]);
  });

test("no code is kept in a folder that others can write to", (t) => {
  const home = installed();
  home.write(`${KEPT}/note.txt`, "");
  chmodSync(home.path(KEPT), 0o777);
  t.is(home.format().stdout, TIDY);
  t.deepEqual(home.entries(), []);
});

test("NODE_DISABLE_COMPILE_CACHE turns it off", (t) => {
  const home = installed({ NODE_DISABLE_COMPILE_CACHE: "1" });
  t.is(home.format().stdout, TIDY);
  t.false(existsSync(home.path("cache")));
});

/** Copies the command, and makes its shipped compiled code in the same way as the full build. */
function installedWithCode() {
  const home = installed();
  const env = { RULEFMT_SHIP_COMPILED_CODE: "1" };
  run(process.execPath, [home.path("bundle/rulefmt.js")], { env, input: UNTIDY });
  const [name] = readdirSync(home.path("bundle/compiled"));
  return { ...home, shipped: `bundle/compiled/${name}` };
}

const FORMATTED = { status: 0, stdout: TIDY, stderr: "" };

test("intact shipped code is used, so none is saved in the user's cache folder", (t) => {
  const home = installedWithCode();
  t.deepEqual(home.format(), FORMATTED);
  t.false(existsSync(home.path(KEPT)));
});

const flipBit = (bytes, index) => bytes.fill(bytes[index] ^ 1, index, index + 1);

const DAMAGES = {
  "is overwritten in the middle": (bytes) => bytes.fill(0xff, 5000, 50_000),
  "has a page of zeros": (bytes) => bytes.fill(0, 8192, 12_288),
  "has one wrong bit": (bytes) => flipBit(bytes, bytes.length >> 1),
  "has a wrong first byte": (bytes) => flipBit(bytes, 0),
  "has a wrong last byte": (bytes) => flipBit(bytes, bytes.length - 1),
  "is cut in half": (bytes) => bytes.subarray(0, bytes.length >> 1),
  "is shorter than a checksum": (bytes) => bytes.subarray(0, 3),
  "is empty": () => "",
  "has bytes appended": (bytes) => Buffer.concat([bytes, Buffer.alloc(8)]),
  "had its line ends converted": (bytes) =>
    Buffer.from(bytes.toString("latin1").replaceAll("\n", "\r\n"), "latin1"),
};

for (const [damage, apply] of Object.entries(DAMAGES))
  test(`shipped code that ${damage} is ignored`, (t) => {
    const home = installedWithCode();
    home.write(home.shipped, apply(home.bytes(home.shipped)));
    t.deepEqual(home.format(), FORMATTED);
    t.is(home.entries().length, 1, "the user's cache folder takes its place");
  });

test("a folder in place of the shipped code is ignored", (t) => {
  const home = installedWithCode();
  rmSync(home.path(home.shipped));
  mkdirSync(home.path(home.shipped));
  t.deepEqual(home.format(), FORMATTED);
});
