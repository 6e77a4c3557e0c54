import type { Changes } from "../project/history/changes.js";
import type { Arguments } from "./flags/flag.js";
import type { changeFlags } from "./flags/shared.js";
import { UsageError } from "./terminal.js";

type ChangeArguments = Arguments<typeof changeFlags> & { readonly policy?: readonly string[] };

/** With `--changed`, no path means the current folder, and not standard input. */
export const withDefaultPath = <Given extends ChangeArguments>(args: Given): Given =>
  args.changed && args.paths.length === 0 ? { ...args, paths: ["."] } : args;

/** What differs from the base, if the call asks for only that. */
export async function findChanges(args: ChangeArguments): Promise<Changes | undefined> {
  const { changed, base, paths, policy = [] } = args;
  if (!changed && base !== undefined) throw new UsageError("--base needs --changed");
  if (!changed) return undefined;
  if (paths.includes("-")) throw new UsageError("--changed compares files, not standard input");
  const { Changes } = await import("../project/history/changes.js");
  return Changes.find({
    given: base,
    readConfigured: async () =>
      (await import("../project/lint/ci-settings.js")).readConfiguredBase(policy),
  });
}
