import { isAbsolute, join, normalize } from "node:path";
import { isFile } from "../../io/disk.js";
import { FileError } from "../../io/file-error.js";
import { expandGlob } from "../files/glob.js";
import { withSlashes } from "../files/paths.js";
import { recover, ServerError } from "../../lint/live/api.js";
import type { Server } from "../../lint/live/live-check.js";
import type { Outside } from "../../lint/live/run.js";

type Servers = Pick<Outside, "servers" | "discoveryFaults">;

/**
 * The files that the servers name under `rule_files`, and the servers, each for its own files only.
 * Throws a `FileError` if there are none.
 */
export async function ruleFilesOf(given: Servers): Promise<Servers & { ruleFiles: string[] }> {
  const faults = [...given.discoveryFaults];
  const lists = await Promise.all(
    given.servers.map(async (server) => {
      try {
        return await filesOf(server);
      } catch (error) {
        if (!(error instanceof ServerError)) throw error;
        faults.push(`the rule files of ${server.title} are not known: ${error.message}`);
        return [];
      }
    }),
  );
  const ruleFiles = [...new Set(lists.flat())];
  if (ruleFiles.length === 0)
    throw new FileError(
      "rulefmt",
      faults[0] ?? "no server names a rule file that is on this machine",
    );
  const servers = given.servers.map((server, index) => {
    const own = new Set(lists[index]);
    return { ...server, covers: (path: string) => own.has(path) && server.covers(path) };
  });
  return { ruleFiles, servers, discoveryFaults: faults };
}

async function filesOf({ api }: Server): Promise<string[]> {
  const files: string[] = [];
  for (const pattern of (await api.configuration()).ruleFiles) {
    // A relative path counts from where the server runs. In a container, that may not be here.
    const folder = isAbsolute(pattern) ? "" : await api.workingDirectory().catch(recover(""));
    const there = await filesMatching(join(folder, pattern));
    files.push(...(there.length > 0 ? there : await filesMatching(pattern)));
  }
  return files.map((path) => withSlashes(normalize(path)));
}

async function filesMatching(pattern: string): Promise<string[]> {
  return ((await expandGlob(pattern, [])) ?? [pattern]).filter(isFile);
}
