import { readHeaders } from "../project/lint/headers.js";
import { expr } from "./flags/expr.js";
import type { Arguments, Command, Flags, Run } from "./flags/flag.js";
import { format } from "./flags/format.js";
import { checkWatchFlags, lint } from "./flags/lint.js";
import { migrate } from "./flags/migrate.js";
import { testRules } from "./flags/test-rules.js";

/** Joins a command's flags to its code, which loads only when the command runs. */
function withCode<Declared extends Flags>(
  command: Command & { readonly flags: Declared },
  load: (args: Arguments<NoInfer<Declared>>) => Promise<{ run: Run<Arguments<NoInfer<Declared>>> }>,
): Command & { readonly run: Run<object> } {
  return {
    ...command,
    run: async (given, ...rest) => {
      const args = given as Arguments<Declared>;
      return (await load(args)).run(args, ...rest);
    },
  };
}

export const COMMANDS = {
  format: withCode(format, () => import("./commands/format.js")),
  expr: withCode(expr, () => import("./commands/expr.js")),
  migrate: withCode(migrate, () => import("./commands/migrate.js")),
  lint: withCode(lint, (args) => {
    checkWatchFlags(args);
    // A wrong header is refused first, or the rest of an unquoted value would be printed as a path.
    readHeaders(args);
    return args.watch ? import("./commands/watch.js") : import("./commands/lint.js");
  }),
  "test-rules": withCode(testRules, () => import("./commands/test-rules.js")),
};

export type CommandName = keyof typeof COMMANDS;
