// The network from above. It is laid out in pixels, so zooming parts UAVs without swelling them.

import { find, flag, set, svg, sync, write } from "./dom.js";
import { metric, number, rate } from "./format.js";
import { createGlyph, RADIUS, updateGlyph } from "./glyph.js";
import { Spread } from "./spread.js";
import { Transfers } from "./transfers.js";
import { Viewport } from "./viewport.js";

const MOST_USERS_A_UAV = 5;
const CLOSE_ZOOM = 3;

export const linkName = ({ a, b }) => `${a}–${b}`;

export class NetworkMap {
  #sky = find("#sky");
  #view = new Viewport(this.#sky, () => this.draw());
  #spread = new Spread();
  #transfers = new Transfers(find("#transfers"));
  #spots = new Map();
  #scene;

  constructor(scene, choose) {
    this.#scene = scene;
    find("#zoom-in").addEventListener("click", this.#view.zoomIn);
    find("#zoom-out").addEventListener("click", this.#view.zoomOut);
    find("#zoom-fit").addEventListener("click", this.#view.fit);
    find("#spread").addEventListener("click", ({ target }) => {
      target.ariaPressed = target.ariaPressed !== "true";
      this.draw();
    });
    this.#sky.addEventListener("click", ({ target }) => {
      const picked = target.closest("[data-uav], [data-link]");
      choose(picked ? { chosen: { ...picked.dataset } } : { content: null });
    });
  }

  replay(row) {
    this.#transfers.replay(row);
  }

  draw() {
    if (!this.#scene.uavs) return;
    const uavs = [...this.#scene.uavs.values()];
    const { width, height, zoom } = this.#view;
    const room = Math.sqrt((width * height) / uavs.length) * zoom ** 0.75;
    const size = Math.min(zoom >= CLOSE_ZOOM ? 1.15 : 0.95, Math.max(0.25, room / 135));
    const close = size > 1; // near enough to list what each cache holds
    flag(this.#sky, { tiny: size < 0.6, close, zoomed: zoom > 1 });
    this.#sky.style.setProperty("--size", size);
    this.#place(uavs, (close ? 6.5 : 3.9) * RADIUS * size);
    this.#drawLinks(size);
    this.#drawUsers(size);
    this.#drawUavs(uavs, size);
    this.drawTransfers();
    this.#drawScale();
  }

  drawTransfers() {
    this.#transfers.draw(this.#scene.transfers, this.#spots);
  }

  #place(uavs, gap) {
    this.#view.cover(uavs.map((uav) => uav.position));
    let points = uavs.map((uav) => this.#view.toScreen(uav.position));
    if (find("#spread").ariaPressed === "true") points = this.#spread.apply(points, gap);
    this.#spots = new Map(uavs.map((uav, index) => [uav.name, points[index].map(tenths)]));
  }

  #ends(from, to) {
    const [[x1, y1], [x2, y2]] = [this.#spots.get(from), this.#spots.get(to)];
    return { x1, y1, x2, y2 };
  }

  #holds(cache) {
    return this.#scene.caches.get(cache)?.contents.includes(this.#scene.content);
  }

  #drawLinks(size) {
    const { topology, chosen } = this.#scene;
    const rates = topology.links.filter((link) => link.up).map((link) => link.rate_mbps);
    const fastest = Math.max(...rates);
    write(find("#rates"), rates.length ? `${number(Math.min(...rates))}–${rate(fastest)}` : "no links");
    sync(find("#links"), topology.links, {
      key: linkName,
      create: (link) =>
        svg(
          "g",
          { class: "link", "data-link": linkName(link) },
          svg("line", { class: "reach" }),
          svg("line", { class: "wire" }),
          svg("title"),
        ),
      update: (element, link) => {
        const [reach, wire, title] = element.children;
        const width = link.up ? 0.7 + 4.5 * size * (link.rate_mbps / fastest || 0) : 1.5;
        set(reach, this.#ends(link.a, link.b));
        set(wire, { ...this.#ends(link.a, link.b), "stroke-width": tenths(width) });
        write(title, `${linkName(link)}: ${link.up ? rate(link.rate_mbps) : "down"}`);
        flag(element, { idle: !link.up, down: link.down, chosen: chosen.link === linkName(link) });
      },
    });
  }

  /** Users have no position of their own, so they fan out beside their UAV. */
  #drawUsers(size) {
    const seated = new Map();
    const shown = this.#scene.topology.users.filter((user) => {
      const seat = seated.get(user.uav) ?? 0;
      if (seat >= MOST_USERS_A_UAV || !this.#spots.has(user.uav)) return false;
      const [x, y] = this.#spots.get(user.uav);
      const [angle, reach] = [0.45 - 0.3 * seat, 1.8 * RADIUS * size];
      seated.set(user.uav, seat + 1);
      this.#spots.set(user.name, [x + reach * Math.cos(angle), y + reach * Math.sin(angle)].map(tenths));
      return true;
    });
    sync(find("#users"), shown, {
      key: (user) => user.name,
      create: ({ name }) =>
        svg("g", { class: "user", "data-user": name }, svg("line"), svg("circle"), svg("title", {}, name)),
      update: (element, user) => {
        const [line, dot] = element.children;
        const [cx, cy] = this.#spots.get(user.name);
        set(element, { "data-uav": user.uav });
        set(line, this.#ends(user.uav, user.name));
        set(dot, { cx, cy, r: tenths(3.4 * size) });
        flag(element, { idle: user.rate_mbps === null, holder: this.#holds(user.name) });
      },
    });
  }

  #drawUavs(uavs, size) {
    const { caches, chosen } = this.#scene;
    const serverOnTop = uavs.toSorted((a, b) => a.server - b.server);
    sync(find("#uavs"), serverOnTop, {
      key: (uav) => uav.name,
      create: createGlyph,
      update: (glyph, uav) => {
        const scale = uav.server ? Math.max(size, 0.59) : size;
        set(glyph, { transform: `translate(${this.#spots.get(uav.name)}) scale(${scale})` });
        flag(glyph, { chosen: chosen.uav === uav.name, holder: this.#holds(uav.name) });
        updateGlyph(glyph, uav, caches.get(uav.name)?.contents ?? []);
      },
    });
  }

  #drawScale() {
    const most = 70 / this.#view.scale;
    const power = 10 ** Math.floor(Math.log10(most));
    const metres = [5, 2, 1].find((step) => step * power <= most) * power;
    find("#scale i").style.width = `${Math.round(metres * this.#view.scale)}px`;
    write(find("#scale span"), metric(metres, "m"));
  }
}

const tenths = (value) => Math.round(10 * value) / 10;
