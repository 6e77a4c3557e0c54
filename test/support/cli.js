import { spawnSync } from "node:child_process";
import {
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  realpathSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
export const CLI = join(ROOT, "dist/bundle/rulefmt.js");

export function run(command, args, options = {}) {
  const result = spawnSync(command, args, {
    encoding: "utf8",
    maxBuffer: 2 ** 28,
    input: "",
    ...options,
  });
  if (result.error && result.error.code !== "EPIPE") throw result.error;
  return { status: result.status, stdout: result.stdout, stderr: result.stderr };
}

export const rulefmt = (args, options) => run(process.execPath, [CLI, ...args], options);

/** Creates a temporary folder with these files. It is removed when the process ends. */
export function project(files = {}) {
  const root = realpathSync(mkdtempSync(join(tmpdir(), "rulefmt-")));
  folders.push(root);
  const folder = {
    root,
    path: (name) => join(root, name),
    read: (name) => readFileSync(join(root, name), "utf8"),
    bytes: (name) => readFileSync(join(root, name)),
    /** Maps the name of every file to its content, read as Latin-1 so that no byte is lost. */
    readAll() {
      const names = readdirSync(root, { recursive: true });
      const files = names.filter((name) => statSync(join(root, name)).isFile());
      return Object.fromEntries(files.map((name) => [name, folder.bytes(name).toString("latin1")]));
    },
    write(name, content) {
      mkdirSync(dirname(join(root, name)), { recursive: true });
      writeFileSync(join(root, name), content);
    },
    rulefmt: (...args) => rulefmt(args, { cwd: root }),
  };
  for (const [name, content] of Object.entries(files)) folder.write(name, content);
  return folder;
}

const folders = [];
process.on("exit", () => {
  for (const folder of folders) rmSync(folder, { recursive: true, force: true });
});

/** Runs a shell command with a terminal for its input and output. Needs util-linux's `script`. */
export const inTerminal = (command, options) =>
  run("script", ["-qec", command, "/dev/null"], options);
