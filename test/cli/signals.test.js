import test from "ava";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { setTimeout } from "node:timers/promises";
import { CLI, project } from "../support/cli.js";
import { ruleFile } from "../support/rules.js";

const FILES = 1500;
const nameOf = (index) => `${String(index).padStart(4, "0")}.yml`;
const onUnix = process.platform === "win32" ? test.serial.skip : test.serial;

const RUNS = [
  [["--write"], "SIGINT", "a>1"],
  [["--write"], "SIGTERM", "a>1"],
  [["lint", "--fix"], "SIGINT", 'a{job=~"mill"} > 1'],
  [["migrate", "--write"], "SIGTERM", "holt_winters(a[5m], 0.5, 0.5)"],
];

for (const [args, signal, query] of RUNS) {
  onUnix(`${signal} ends ${args.join(" ")} between two files`, async (t) => {
    const before = ruleFile(query);
    const names = Array.from({ length: FILES }, (_, index) => nameOf(index));
    const folder = project(Object.fromEntries(names.map((name) => [name, before])));
    const child = spawn(process.execPath, [CLI, ...args, "."], {
      cwd: folder.root,
      stdio: "ignore",
    });
    const ended = once(child, "exit");
    while (folder.read(nameOf(3)) === before && child.exitCode === null) await setTimeout(1);
    child.kill(signal);

    t.deepEqual(await ended, [null, signal]);
    const after = folder.readAll();
    t.deepEqual(Object.keys(after).sort(), names);
    t.deepEqual(new Set(Object.values(after)), new Set([after[nameOf(0)], before]));
    t.is(after[nameOf(FILES - 1)], before);
  });
}
