import {
  chmodSync,
  existsSync,
  lstatSync,
  readdirSync,
  rmSync,
  statSync,
  symlinkSync,
} from "node:fs";
import test from "ava";
import { DISK } from "../../dist/src/io/disk.js";
import { replaceText } from "../../dist/src/io/write.js";
import { Files } from "../../dist/src/project/files/files.js";
import { CLI, project, run } from "../support/cli.js";
import { TIDY, UNTIDY } from "../support/rules.js";

test("keeps the mode, follows a link, and does not touch a clean file", (t) => {
  const folder = project({ "real.txt": UNTIDY, "clean.yml": TIDY });
  chmodSync(folder.path("real.txt"), 0o664);
  symlinkSync("real.txt", folder.path("link.yml"));
  const { ino, mtimeMs } = statSync(folder.path("clean.yml"));
  t.is(folder.rulefmt("-w", ".").status, 0);
  t.is(folder.read("real.txt"), TIDY);
  t.is(statSync(folder.path("real.txt")).mode & 0o777, 0o664);
  t.true(lstatSync(folder.path("link.yml")).isSymbolicLink());
  t.like(statSync(folder.path("clean.yml")), { ino, mtimeMs });
});

test("a read-only file stays, and the others are written", (t) => {
  const folder = project({ "a.yml": UNTIDY, "b.yml": UNTIDY });
  chmodSync(folder.path("a.yml"), 0o444);
  const { status, stderr } = folder.rulefmt("-w", ".");
  t.is(status, 2);
  t.regex(
    stderr,
    /^a.yml: error: cannot write: the file is read-only\n1 rule formatted.*\n1 file reformatted/,
  );
  t.deepEqual([folder.read("a.yml"), folder.read("b.yml")], [UNTIDY, TIDY]);
});

test("a write that runs out of room loses nothing", (t) => {
  const large = UNTIDY + "# filler\n".repeat(1000);
  const folder = project({ "a.yml": large, "b.yml": UNTIDY });
  const limited = `ulimit -f 2; "${process.execPath}" "${CLI}" -w .`;
  const { status, stderr } = run("bash", ["-c", limited], { cwd: folder.root });
  t.is(status, 2);
  t.regex(stderr, /^a.yml: error: cannot write/);
  t.deepEqual([folder.read("a.yml"), folder.read("b.yml")], [large, TIDY]);
  t.deepEqual(readdirSync(folder.root), ["a.yml", "b.yml"]);
});

test("a kill in mid-write loses nothing, and the next run finishes", (t) => {
  const killer = 'require("node:fs").fsyncSync = () => process.kill(process.pid, "SIGKILL");';
  const folder = project({ "a.yml": UNTIDY, "kill.cjs": killer });
  t.is(
    run(process.execPath, ["-r", "./kill.cjs", CLI, "-w", "."], { cwd: folder.root }).status,
    null,
  );
  t.is(folder.read("a.yml"), UNTIDY);
  t.is(folder.rulefmt("-w", ".").status, 0);
  t.is(folder.read("a.yml"), TIDY);
});

test("a file that changed or vanished after it was read is not overwritten", (t) => {
  const folder = project({ "a.yml": UNTIDY });
  const source = new Files(DISK).read(folder.path("a.yml"));
  folder.write("a.yml", "edited");
  t.throws(() => replaceText(source, TIDY), { message: /changed while/ });
  t.is(folder.read("a.yml"), "edited");
  rmSync(source.path);
  t.throws(() => replaceText(source, TIDY), { message: /no such file/ });
  t.false(existsSync(source.path));
});

const ENCODINGS = {
  "UTF-8 with a mark": (text) => Buffer.from(`\uFEFF${text}`),
  "UTF-16LE": (text) => Buffer.from(`\uFEFF${text}`, "utf16le"),
  "UTF-16BE": (text) => Buffer.from(`\uFEFF${text}`, "utf16le").swap16(),
  "UTF-16LE without a mark": (text) => Buffer.from(text, "utf16le"),
};

for (const [name, encode] of Object.entries(ENCODINGS)) {
  test(`${name} stays so`, (t) => {
    const folder = project({ "a.yml": encode(`# é😀\uFFFD\n${UNTIDY}`) });
    t.is(folder.rulefmt("-w", ".").status, 0);
    t.deepEqual(folder.bytes("a.yml"), encode(`# é😀\uFFFD\n${TIDY}`));
  });
}

for (const [bytes, message] of [
  [
    Buffer.from(`${UNTIDY}# caf\xe9\n`, "latin1"),
    /^a.yml:6:6: error: the byte 0xE9 is not valid UTF-8/,
  ],
  [Buffer.from(`${UNTIDY}# \xef\xbf\n`, "latin1"), /^a.yml:6:3: error: the byte 0xEF/],
  [Buffer.from(`\uFEFF${UNTIDY}# \ud800\n`, "utf16le"), /^a.yml:6:3: error: .*not valid UTF-16LE/],
]) {
  test(`invalid bytes are named and never written: ${message.source}`, (t) => {
    const folder = project({ "a.yml": bytes });
    const { status, stderr } = folder.rulefmt("-w", ".");
    t.is(status, 2);
    t.regex(stderr, message);
    t.deepEqual(folder.bytes("a.yml"), bytes);
  });
}
