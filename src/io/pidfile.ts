import { rmSync, writeFileSync } from "node:fs";
import { FileError } from "../project/errors.js";
import { readIfPossible } from "./disk.js";
import { onDisk } from "./file-error.js";

/** Returns what removes the file again. Throws a `FileError` if it cannot be written. */
export function writePidfile(path: string): () => void {
  // `--pidfile rules.yml`, where the value was forgotten, must not destroy the rules.
  if (!/^\d*\s*$/.test(readIfPossible(path) ?? ""))
    throw new FileError(path, "cannot write: the file exists, and holds no process id");
  const content = `${process.pid}\n`;
  onDisk(path, "write", () => {
    writeFileSync(path, content);
  });
  return () => {
    // A successor may have written its own id by now.
    if (readIfPossible(path) !== content) return;
    onDisk(path, "write", () => {
      rmSync(path);
    });
  };
}
