import { rmSync, writeFileSync } from "node:fs";
import { FileError } from "../project/errors.js";
import { readIfPossible } from "./disk.js";
import { onDisk } from "./file-error.js";

/** Writes the process id, or throws a `FileError`. The returned callback removes the file. */
export function writePidfile(path: string): () => void {
  // If the user forgot the flag's value, as in `--pidfile rules.yml`, the rules must not be
  // overwritten.
  if (!/^\d*\s*$/.test(readIfPossible(path) ?? ""))
    throw new FileError(path, "cannot write: the file exists, and holds no process id");
  const content = `${process.pid}\n`;
  onDisk(path, "write", () => {
    writeFileSync(path, content);
  });
  return () => {
    // A newer process may have written its own id to the file by now.
    if (readIfPossible(path) !== content) return;
    onDisk(path, "write", () => {
      rmSync(path);
    });
  };
}
