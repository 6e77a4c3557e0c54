// Times `rulefmt lint --prometheus` against a real Prometheus 3.16.
import { existsSync, mkdtempSync } from "node:fs";
import { join, resolve } from "node:path";
import { PROMTOOL, rulefmt } from "./commands.js";
import { untidyFolder } from "./folders.js";
import { jobOf, ruleFiles } from "./generate.js";
import { runOnce } from "./measure.js";
import { runServer, writePast } from "./prometheus.js";
import { printHeading, printRow, time } from "./table.js";

const PROMETHEUS = resolve(".cache/peers/prometheus");
const [FILES, RULES_PER_FILE] = [50, 20];

/** Each entry lists the series that the expression at the same index in generate.ts reads. */
const SERIES = [
  ["up{}"],
  ["up{}"],
  ['process_restarts_total{env="prod",}'],
  ['http_requests_total{route="/",code="500",}'],
  ['request_seconds_bucket{route="/",le="1.0",}', 'request_seconds_bucket{route="/",le="+Inf",}'],
  ['disk_free_bytes{device="a",}', 'disk_read_only{device="a",}'],
  ['memory_bytes{pod="a",}', 'memory_limit_bytes{pod="a",node="a",}'],
];

const STEP = 240;

/** Returns samples from twelve hours ago until an hour from now, so that nothing needs to be scraped. */
function samplesFor(rules: readonly number[]): string[] {
  const end = Math.floor(Date.now() / 1000) + 3600;
  const times = Array.from({ length: (13 * 3600) / STEP }, (_, i) => end - i * STEP).reverse();
  return rules.flatMap((rule) =>
    (SERIES[rule % SERIES.length] ?? [])
      .map((series) => series.replace("}", `job="${jobOf(rule)}"}`))
      .flatMap((series) => times.map((time) => `${series} 1 ${time}`)),
  );
}

/** Returns how many API requests the server has received, according to its own metrics. */
async function requestsTo(origin: string): Promise<number> {
  const metrics = await (await fetch(`${origin}/metrics`)).text();
  const counts = metrics.matchAll(/^prometheus_http_requests_total\{.*"\/api\/.* (\d+)$/gm);
  return [...counts].reduce((sum, [, count]) => sum + Number(count), 0);
}

/**
 * Times lint when 0%, 10% and 50% of the rules match no series. One run of each is enough, because
 * the rate limit determines the time.
 */
export async function measureLiveChecks(scratch: string): Promise<void> {
  if (!existsSync(PROMETHEUS)) return;
  const folder = untidyFolder(scratch, ruleFiles(FILES, RULES_PER_FILE));
  const rules = Array.from({ length: FILES * RULES_PER_FILE }, (_, rule) => rule);

  printHeading(`lint --prometheus, ${rules.length} distinct rules`, "time", "requests");
  for (const percent of [0, 10, 50]) {
    const home = mkdtempSync(join(scratch, "prometheus-"));
    writePast(PROMTOOL, home, samplesFor(rules.filter((rule) => rule % 100 >= percent)));
    const { origin, stop } = await runServer(PROMETHEUS, home);
    try {
      const command = rulefmt(folder, "lint", "--prometheus", origin);
      const measured = runOnce({ ...command, statuses: [percent > 0 ? 1 : 0] });
      printRow(`  ${percent}% match nothing`, time(measured), String(await requestsTo(origin)));
    } finally {
      await stop();
    }
  }
}
