// The network from above. It is laid out in pixels, so zooming parts UAVs without swelling them.

import { find, flag, set, svg, sync, tenths, write } from "./dom.js";
import { metric, number, rate } from "./format.js";
import { createGlyph, holds, MAST_TIP, RADIUS, updateGlyph } from "./glyph.js";
import { Spread } from "./spread.js";
import { Tracks } from "./tracks.js";
import { Transfers } from "./transfers.js";
import { drawUsers } from "./users.js";
import { Viewport } from "./viewport.js";

const CLOSE_ZOOM = 3;
const INLET_LENGTH = 18;
const FERRY_WEIGHT = 0.01;

export const linkName = ({ a, b }) => `${a}–${b}`;

export class NetworkMap {
  #sky = find("#sky");
  #view = new Viewport(this.#sky, () => this.draw());
  #spread = new Spread();
  #transfers = new Transfers(find("#transfers"));
  #tracks = new Tracks(find("#tracks"));
  #spots = new Map();
  #size = 1;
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
      const picked = target.closest("[data-uav], [data-link], [data-user]");
      choose(picked ? { chosen: { ...picked.dataset } } : { content: null });
    });
  }

  /** Whether anyone has moved lately. */
  get moving() {
    return this.#tracks.any;
  }

  replay(row) {
    this.#transfers.replay(row);
  }

  draw() {
    if (!this.#scene.uavs) return;
    const uavs = [...this.#scene.uavs.values()];
    const { nodes, users } = this.#scene.topology;
    const roamers = users.filter((user) => user.roaming);
    const covering = nodes.filter((node) => node.coverage_m);
    const { width, height, zoom } = this.#view;
    const share = roamers.length ? 0.65 : 1; // of the map, that is the nodes' to fill
    const room = share * Math.sqrt((width * height) / uavs.length) * zoom ** 0.75;
    const size = Math.min(zoom >= CLOSE_ZOOM ? 1.15 : 0.95, Math.max(0.25, room / 135));
    const close = size > 1; // near enough to list what each cache holds
    flag(this.#sky, { tiny: size < 0.6, close, zoomed: zoom > 1 });
    this.#sky.style.setProperty("--size", size);
    this.#size = size;
    this.#view.cover([...uavs.map((uav) => uav.position), ...roamers.map(({ x, y }) => [x, y])]);
    this.#view.coverDiscs(covering.map((node) => [node.x, node.y, node.coverage_m]));
    this.#place(uavs, (close ? 6.5 : roamers.length ? 2.6 : 3.9) * RADIUS * size);
    this.#drawCoverage(covering);
    this.#tracks.draw(this.#scene, this.#view);
    this.#drawLinks(size);
    drawUsers(this.#scene, this.#view, this.#spots, size);
    this.#drawUavs(uavs, size);
    this.drawTransfers();
    this.#drawScale();
    this.#extendLegend({
      ferry: nodes.some((node) => node.kind === "ferry"),
      ground: nodes.some((node) => node.kind === "ground"),
      backhaul: nodes.some((node) => node.backhaul_mbps),
      coverage: covering.length,
      track: this.moving,
      waiting: this.#scene.waiting.length,
      prediction: users.some((user) => user.predicted),
    });
  }

  drawTransfers() {
    this.#transfers.draw(this.#scene.transfers, this.#spots, (name) => this.#inlet(name));
  }

  /** The origin has no place on the map, so a backhaul comes in from just above its end. */
  #inlet(name) {
    const spot = this.#spots.get(name);
    if (!spot || name === this.#scene.topology.server) return null;
    const mast = this.#scene.nodes.has(name) ? MAST_TIP[1] * this.#size : 0;
    return [spot[0], tenths(spot[1] + mast - INLET_LENGTH)];
  }

  /** An entry stays once it has been needed, so that the map keeps its height. */
  #extendLegend(needed) {
    for (const key in needed) if (needed[key]) find(`[data-key=${key}]`).hidden = false;
  }

  #place(uavs, gap) {
    const weights = uavs.map(({ name }) => (this.#scene.nodes.get(name).kind === "ferry" ? FERRY_WEIGHT : 1));
    let points = uavs.map((uav) => this.#view.toScreen(uav.position));
    if (find("#spread").ariaPressed === "true") points = this.#spread.apply(points, weights, gap);
    this.#spots = new Map(uavs.map((uav, index) => [uav.name, points[index].map(tenths)]));
  }

  #ends(from, to) {
    const [[x1, y1], [x2, y2]] = [this.#spots.get(from), this.#spots.get(to)];
    return { x1, y1, x2, y2 };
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

  #drawCoverage(nodes) {
    sync(find("#coverage"), nodes, {
      key: (node) => node.name,
      create: ({ name }) => svg("circle", { "data-of": name }),
      update: (disc, { name, x, y, coverage_m: radius }) => {
        const [cx, cy] = this.#view.toScreen([x, y]).map(tenths);
        set(disc, { cx, cy, r: tenths(radius * this.#view.scale) });
        flag(disc, { chosen: this.#scene.chosen.uav === name, lost: !this.#scene.uavs.get(name).alive });
      },
    });
  }

  #drawUavs(uavs, size) {
    const { nodes, caches, chosen } = this.#scene;
    const serverOnTop = uavs.toSorted((a, b) => a.server - b.server);
    sync(find("#uavs"), serverOnTop, {
      key: (uav) => uav.name,
      create: ({ name }) => createGlyph(nodes.get(name)),
      update: (glyph, uav) => {
        const scale = uav.server ? Math.max(size, 0.59) : size;
        set(glyph, { transform: `translate(${this.#spots.get(uav.name)}) scale(${scale})` });
        flag(glyph, { chosen: chosen.uav === uav.name, holder: holds(this.#scene, uav.name) });
        updateGlyph(glyph, uav, nodes.get(uav.name), caches.get(uav.name)?.contents ?? []);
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
