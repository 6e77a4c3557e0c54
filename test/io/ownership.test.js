import { chmodSync, chownSync, cpSync, statSync } from "node:fs";
import { dirname } from "node:path";
import { CLI, project, run } from "../support/cli.js";
import { testWith } from "../support/outside.js";
import { TIDY, UNTIDY } from "../support/rules.js";

const test = testWith("root");
const [OWNER, COLLEAGUE, TEAM, OTHER_TEAM] = [61001, 61002, 61003, 61004];

/** Has a member of `TEAM` format a file, and returns what became of it. */
function writeAs(user, { gid = TEAM, text = UNTIDY, limit = "unlimited" } = {}) {
  const folder = project({
    "a.yml": text,
    "package.json": '{ "type": "module" }',
    "user.cjs": `process.setgroups([${TEAM}]); process.setgid(${user}); process.setuid(${user});`,
  });
  // The bundle is copied, because the other user may not be allowed to read the clone.
  cpSync(dirname(CLI), folder.path("bundle"), { recursive: true });
  chmodSync(folder.root, 0o777);
  chownSync(folder.path("a.yml"), OWNER, gid);
  chmodSync(folder.path("a.yml"), 0o660);
  const command = `ulimit -f ${limit}; "${process.execPath}" -r ./user.cjs bundle/rulefmt.js -w a.yml`;
  const { status } = run("bash", ["-c", command], { cwd: folder.root });
  const stats = statSync(folder.path("a.yml"));
  return {
    status,
    text: folder.read("a.yml"),
    uid: stats.uid,
    gid: stats.gid,
    mode: stats.mode & 0o777,
  };
}

const WRITTEN = { status: 0, text: TIDY, uid: OWNER, gid: TEAM, mode: 0o660 };

test("the owner and the group stay, whoever writes the file", (t) => {
  for (const user of [0, OWNER, COLLEAGUE]) t.deepEqual(writeAs(user), WRITTEN);
  t.deepEqual(writeAs(OWNER, { gid: OTHER_TEAM }), { ...WRITTEN, gid: OTHER_TEAM });
});

test("a colleague's write that runs out of room loses nothing", (t) => {
  const text = `${UNTIDY}#`.padEnd(1023, "-") + "\n";
  t.deepEqual(writeAs(COLLEAGUE, { text, limit: 1 }), { ...WRITTEN, status: 2, text });
});
