import { chmodSync, cpSync, existsSync, readdirSync, statSync } from "node:fs";
import { dirname } from "node:path";
import test from "ava";
import { CLI, project, run } from "../support/cli.js";
import { TIDY, UNTIDY } from "../support/rules.js";

const KEPT = "cache/rulefmt";

/** A copy of the command as another Node finds it: without compiled code that it can use. */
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
