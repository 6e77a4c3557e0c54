// npm runs this after installing a clone, and when it installs from a git URL.
import { execSync } from "node:child_process";
import { existsSync } from "node:fs";

// A global install from a git URL runs this script without the packages that the build needs.
if (!existsSync("node_modules/typescript")) {
  execSync(
    "npm install --include=dev --ignore-scripts --no-save --global=false --location=project",
    {
      stdio: ["ignore", process.stderr, "inherit"],
    },
  );
}
await import("./build.js");
