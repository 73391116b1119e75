// One UAV on the map: its name, its battery as a ring, and its cache's contents beneath it.

import { find, flag, set, svg, write } from "./dom.js";
import { percent } from "./format.js";

export const RADIUS = 16;
const PIPS_IN_A_ROW = 6;
const MOST_PIPS = 12;
const MOST_LETTERS = 20;

export const chargeOf = (uav) => (uav.battery_j === null ? null : uav.energy_j / uav.battery_j);

export function chargeTone(charge) {
  if (charge === null || charge > 0.3) return "good";
  return charge > 0.1 ? "warn" : "failed";
}

export function createGlyph({ name }) {
  return svg(
    "g",
    { class: "uav", "data-uav": name },
    svg("title"),
    svg("circle", { class: "halo", r: RADIUS + 6 }),
    svg("circle", { class: "body", r: RADIUS }),
    svg("circle", { class: "core", r: RADIUS - 2.5 }),
    svg("circle", { class: "charge", r: RADIUS, pathLength: 100 }),
    svg("text", { class: "name", style: name.length > 3 ? "font-size: 8px" : null }, name),
    svg("path", { class: "stock" }),
    svg("text", { class: "listing", y: RADIUS + 20 }),
    svg(
      "g",
      { class: "origin", "data-tone": "server", transform: `translate(0 ${-RADIUS - 9})` },
      svg("rect", { x: -18, y: -6.5, width: 36, height: 13, rx: 4 }),
      svg("text", {}, "origin"),
    ),
  );
}

export function updateGlyph(glyph, uav, contents) {
  const charge = chargeOf(uav);
  const listing = contents.join(" ");
  flag(glyph, { active: uav.active, server: uav.server, down: uav.down, lost: !uav.alive });
  set(find(".charge", glyph), {
    "stroke-dasharray": `${Math.round(100 * (charge ?? 0))} 101`,
    "data-tone": chargeTone(charge),
  });
  set(find(".stock", glyph), { d: pips(Math.min(contents.length, MOST_PIPS)) });
  write(
    find(".listing", glyph),
    listing.length > MOST_LETTERS ? `${listing.slice(0, MOST_LETTERS)}…` : listing,
  );
  const lines = [
    `${uav.name} (${uav.label})`,
    `battery: ${charge === null ? "unlimited" : percent(charge)}`,
    uav.active ? `holds: ${contents.slice(0, 30).join(", ") || "nothing"}` : "cache off",
  ];
  write(find("title", glyph), lines.join("\n"));
}

function pips(count) {
  return Array.from({ length: count }, (_, index) => {
    const x = (index % PIPS_IN_A_ROW) * 5 - Math.min(count, PIPS_IN_A_ROW) * 2.5 + 0.5;
    const y = RADIUS + 4 + Math.floor(index / PIPS_IN_A_ROW) * 5;
    return `M${x} ${y}h4v4h-4z`;
  }).join("");
}
