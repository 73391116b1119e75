// The headline figures.

import { define, find, write } from "./dom.js";
import { amount, clock, count, metric, percent, rate } from "./format.js";

export function showFigures(status, stats, scene) {
  const engine = status.network ? `${status.engine} · ${status.transport}` : status.engine;
  write(find("#run"), `${clock(status.time)} · ${status.speed}× speed · ${engine}`);
  const active = [...scene.uavs.values()].filter((uav) => uav.active).length;
  define(find("#figures"), [
    ["Requests", count(stats.requests)],
    ["Hit ratio", percent(stats.hit_ratio)],
    ["Failed", count(stats.failed), stats.failed ? "failed" : null],
    ["Mean delay", amount(stats.delay_s.mean, "s")],
    ["Per transfer", rate(stats.throughput_mbps)],
    ["From the origin", metric(stats.origin_bytes, "B")],
    ["Energy used", metric(Object.values(stats.energy_j).reduce((a, b) => a + b), "J")],
    ["UAVs up", `${status.alive} of ${status.uavs}`, status.alive < status.uavs ? "warn" : null],
    ["Caches on", count(active)],
  ]);
}
