import { pathToFileURL } from "node:url";
import { project, ROOT, run } from "../support/cli.js";
import { installed, npm, packedTarball } from "../support/install.js";
import { testWith } from "../support/outside.js";
import { TIDY, UNTIDY } from "../support/rules.js";

const GIT_URL = `git+${pathToFileURL(ROOT).href.replace(/\/$/, "")}`;

const PROGRAM = `
import * as rulefmt from "rulefmt";
console.log(Object.keys(rulefmt).join(), rulefmt.formatPromQL("a+b"));`;

function works(t, folder) {
  folder.write("a.yml", UNTIDY);
  t.is(folder.bin("rulefmt", "a.yml").stdout, TIDY);
  t.regex(folder.bin("rulefmt", "--help").stdout, /--write/);
  t.is(folder.bin("prettier", "--plugin", "rulefmt/prettier-plugin", "a.yml").stdout, TIDY);
  folder.write("program.js", PROGRAM);
  t.is(
    run(process.execPath, [folder.path("program.js")]).stdout,
    "PromQLSyntaxError,formatPromQL,formatRuleFile,lintRuleFile,migrateRuleFile a + b\n",
  );
}

testWith("registry")("the tarball works in another project, with its types", (t) => {
  const folder = installed(packedTarball());
  works(t, folder);
  folder.write(
    "typed.ts",
    `import { formatRuleFile, type Diagnostic } from "rulefmt";
     import plugin from "rulefmt/prettier-plugin";
     export const found: Diagnostic[] = formatRuleFile("", { width: 80 }).diagnostics;
     // @ts-expect-error
     formatRuleFile("", { style: plugin });`,
  );
  const flags = ["--noEmit", "--strict", "--module", "nodenext", "--lib", "es2023,dom", "typed.ts"];
  const tsc = run(`${ROOT}/node_modules/.bin/tsc`, flags, { cwd: folder.root });
  t.is(tsc.status, 0, tsc.stdout);
});

testWith("registry")("the last commit installs from a git URL", (t) => {
  works(t, installed(GIT_URL));
});

testWith("registry")("the last commit installs globally from a git URL", (t) => {
  const folder = project({ "a.yml": UNTIDY });
  npm(
    ["install", "--global", "--install-links", "--prefix", folder.path("global"), GIT_URL],
    folder.root,
  );
  t.is(run(folder.path("global/bin/rulefmt"), [folder.path("a.yml")]).stdout, TIDY);
});

testWith("registry")("npm pack prints the tarball's name alone, as pre-commit needs", (t) => {
  const { root } = project({});
  run("git", ["clone", ROOT, root]);
  t.regex(npm(["pack"], root), /^rulefmt-[\d.]+\.tgz$/);
});
