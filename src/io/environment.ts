import type { Environment } from "../project/environment.js";
import { SYSTEM_CLOCK } from "./clock.js";
import { DISK } from "./disk.js";

/** The real machine. The code that runs git or opens a connection is not loaded until it is needed. */
export const SYSTEM: Environment = {
  fileSystem: DISK,
  variables: process.env,
  clock: SYSTEM_CLOCK,
  openGit: async () => (await import("./git.js")).GitCommand.open(),
  openNetwork: async () => new (await import("./prometheus/clients.js")).Clients(),
};
