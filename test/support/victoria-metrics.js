import { spawn } from "node:child_process";
import { once } from "node:events";
import { createServer } from "node:net";
import { project } from "./cli.js";
import { VICTORIA_METRICS } from "./outside.js";
import { waitFor } from "./prometheus.js";

/** VictoriaMetrics does not print the port that it got, so a free port is chosen for it. */
async function freePort() {
  const server = createServer();
  await once(server.listen(0, "127.0.0.1"), "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  return port;
}

/** Starts VictoriaMetrics on loopback for one test, with samples in Prometheus's text format. */
export async function startVictoriaMetrics(t, lines, ...flags) {
  const address = `127.0.0.1:${await freePort()}`;
  const args = [`-httpListenAddr=${address}`, "-storageDataPath=data", ...flags];
  const server = spawn(VICTORIA_METRICS, args, { cwd: project().root });
  t.teardown(() => server.kill("SIGKILL"));
  let log = "";
  server.stderr.on("data", (chunk) => (log += chunk));
  const origin = `http://${address}`;
  await waitFor("VictoriaMetrics to start", async () => {
    if (server.exitCode !== null) throw new Error(log);
    if (!log.includes("starting http server")) return false;
    return (await fetch(`${origin}/health`).catch(() => undefined))?.ok;
  });
  await fetch(`${origin}/api/v1/import/prometheus`, { method: "POST", body: lines.join("\n") });
  const series = new Set(lines.map((line) => line.split(" ")[0]));
  await waitFor("the samples to be searchable", async () => {
    await fetch(`${origin}/internal/force_flush`);
    const reply = await fetch(`${origin}/api/v1/series?start=1&match[]={__name__!=""}`);
    return (await reply.json()).data?.length === series.size;
  });
  return origin;
}
