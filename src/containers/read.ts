import type { Container, UnreadFile } from "./container.js";
import { readQueryFile } from "./promql/query-file.js";
import { isQueryPath } from "./recognise.js";
import { readYaml } from "./yaml/read.js";

/** Chooses the container for a file, and reads the text with it. */
export function readContainer(
  text: string,
  path: string | undefined,
  readsTemplates: boolean,
): Container | UnreadFile {
  if (isQueryPath(path)) return readQueryFile(text);
  return readYaml(text, { path, depth: 0, readsTemplates });
}
