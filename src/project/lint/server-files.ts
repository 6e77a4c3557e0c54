import { isAbsolute, join, normalize } from "node:path";
import { recover, ServerError } from "../../lint/live/api.js";
import type { Server } from "../../lint/live/live-check.js";
import type { LiveResources } from "../../lint/live/run.js";
import { FileError } from "../errors.js";
import type { Files } from "../files/files.js";
import { expandGlob } from "../files/glob.js";
import { withSlashes } from "../files/paths.js";

type Servers = Pick<LiveResources, "servers" | "discoveryFaults">;

/**
 * Finds the files that the servers name under `rule_files`, and limits each server to its own files.
 * Throws a `FileError` if none of those files is on this machine.
 */
export async function ruleFilesOf(
  files: Files,
  given: Servers,
): Promise<Servers & { ruleFiles: string[] }> {
  const faults = [...given.discoveryFaults];
  const lists = await Promise.all(
    given.servers.map(async (server) => {
      try {
        return await filesOf(files, server);
      } catch (error) {
        if (!(error instanceof ServerError)) throw error;
        faults.push(`the rule files of ${server.title} are not known: ${error.message}`);
        return [];
      }
    }),
  );
  const ruleFiles = [...new Set(lists.flat())];
  const [reason = "no server names a rule file that is on this machine"] = faults;
  if (ruleFiles.length === 0) throw new FileError("rulefmt", reason);
  const servers = given.servers.map((server, index) => {
    const own = new Set(lists[index]);
    return { ...server, covers: (path: string) => own.has(path) && server.covers(path) };
  });
  return { ruleFiles, servers, discoveryFaults: faults };
}

async function filesOf(files: Files, { api }: Server): Promise<string[]> {
  const paths: string[] = [];
  for (const pattern of (await api.configuration()).ruleFiles) {
    // A relative path counts from where the server runs. In a container, that may not be here.
    const folder = isAbsolute(pattern) ? "" : await api.workingDirectory().catch(recover(""));
    const there = await filesMatching(files, join(folder, pattern));
    paths.push(...(there.length > 0 ? there : await filesMatching(files, pattern)));
  }
  return paths.map((path) => withSlashes(normalize(path)));
}

async function filesMatching(files: Files, pattern: string): Promise<string[]> {
  return ((await expandGlob(files, pattern, [])) ?? [pattern]).filter((path) => files.isFile(path));
}
