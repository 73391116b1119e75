// The latest requests and events, from the server-sent stream.

import { get, listen } from "./api.js";
import { find, html, sync } from "./dom.js";
import { amount, clock, EVENTS, SOURCES } from "./format.js";

const MOST_REQUESTS = 50;
const MOST_EVENTS = 200;
const REDRAW_MS = 250;

export class Activity {
  #requests = [];
  #events = [];
  #stop = null;
  #redraw = null;
  #onRequest;

  constructor(onRequest) {
    this.#onRequest = onRequest;
  }

  async resume() {
    if (this.#stop) return;
    const kinds = ["request", ...Object.keys(EVENTS)];
    // Each time that the stream opens, it tells of the earlier events again.
    this.#stop = listen(kinds, (event) => this.#hear(event), () => (this.#events = []));
    const earlier = await get(`requests?limit=${MOST_REQUESTS}`);
    const known = new Set(earlier.map((row) => row.id));
    this.#requests = [...this.#requests.filter((row) => !known.has(row.id)), ...earlier.reverse()];
    this.#draw();
  }

  pause() {
    clearTimeout(this.#redraw);
    this.#redraw = null;
    this.#stop?.();
    this.#stop = null;
    this.#requests = [];
  }

  #hear(event) {
    if (event.event === "request") {
      this.#requests = [event, ...this.#requests].slice(0, MOST_REQUESTS);
      this.#onRequest(event);
    } else {
      this.#events = [event, ...this.#events].slice(0, MOST_EVENTS);
    }
    this.#redraw ??= setTimeout(() => this.#draw(), REDRAW_MS);
  }

  #draw() {
    this.#redraw = null;
    sync(find("#requests tbody"), this.#requests, { key: (row) => row.id, create: requestRow });
    sync(find("#events ol"), this.#events, { key: (event) => event, create: eventLine });
  }
}

function requestRow(row) {
  const source = ["uav", "peer"].includes(row.served) ? ` ${row.source}` : "";
  const served = html("span", { class: "dot", "data-tone": row.served }, SOURCES[row.served], source);
  const route = row.error || row.path.replaceAll(" ", " → ");
  const cells = [clock(row.time), row.user, row.content, served, amount(row.delay_s, "s"), route];
  return html("tr", {}, ...cells.map((cell) => html("td", {}, cell)));
}

function eventLine(event) {
  const [text, tone] = EVENTS[event.event](event);
  const time = html("span", { class: "muted" }, clock(event.time));
  return html("li", { "data-tone": tone }, time, html("span", {}, text));
}
