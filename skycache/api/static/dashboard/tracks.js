// Where nodes and users have been in the last few seconds, as lines that fade with age.

import { set, svg, sync, tenths } from "./dom.js";

const FLOWN_MS = 20_000;
const WALKED_MS = 4000;
const LONGEST_GAP_MS = 4000;
const SHADES = 5;
const MOST_USERS = 100;

export class Tracks {
  /** By name: where it was last seen, and each step that it has made as {at, from, to}. */
  #movers = new Map();
  #seen = null;
  #layer;

  constructor(layer) {
    this.#layer = layer;
  }

  get any() {
    return this.#layer.childElementCount > 0;
  }

  draw({ topology }, view) {
    const now = performance.now();
    if (topology !== this.#seen) this.#note(topology, now);
    sync(this.#layer, [...this.#movers.values()].filter(({ steps }) => steps.length), {
      key: ({ name }) => name,
      create: ({ name, life }) =>
        svg(
          "g",
          { class: life === WALKED_MS ? "track walked" : "track", "data-of": name },
          ...Array.from({ length: SHADES }, (_, age) => svg("path", { opacity: 0.5 * (1 - age / SHADES) })),
        ),
      update({ children }, { steps, life }) {
        const shades = Array(SHADES).fill("");
        for (const { at, from, to } of steps) {
          const [a, b] = [from, to].map((place) => view.toScreen(place).map(tenths));
          shades[Math.min(SHADES - 1, Math.floor((SHADES * (now - at)) / life))] += `M${a}L${b}`;
        }
        shades.forEach((d, age) => set(children[age], { d }));
      },
    });
  }

  /** One that has been away, or unwatched for long, starts afresh: its way here is not known. */
  #note(topology, now) {
    const users = topology.users.filter((user) => user.roaming && user.present).slice(0, MOST_USERS);
    const before = this.#movers;
    this.#movers = new Map();
    this.#seen = topology;
    for (const [movers, life] of [[topology.nodes, FLOWN_MS], [users, WALKED_MS]]) {
      for (const { name, x, y } of movers) {
        const last = before.get(name);
        const steps = last?.steps.filter((step) => now - step.at < life) ?? [];
        const moved = last && now - last.at < LONGEST_GAP_MS && (last.place[0] !== x || last.place[1] !== y);
        if (moved) steps.push({ at: now, from: last.place, to: [x, y] });
        this.#movers.set(name, { name, life, steps, at: now, place: [x, y] });
      }
    }
  }
}
