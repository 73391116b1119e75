// The chosen node, link or roaming user: its state, and what can be done to it.

import { get, send } from "./api.js";
import { define, find, html, offer, report, set, sync, write } from "./dom.js";
import { amount, clock, KINDS, metric, number, percent, rate, verdictTone } from "./format.js";
import { chargeOf, chargeTone } from "./glyph.js";
import { linkName } from "./map.js";

const MOST_CHIPS = 200;
const MOST_USERS_LISTED = 200;

export class Inspector {
  #form = find("#ask");
  #outcome = find("#outcome");
  #shown = null;
  #named = null;
  #scene;
  #choose;

  constructor(scene, choose) {
    this.#scene = scene;
    this.#choose = choose;
    find("#chosen").addEventListener("change", ({ target: { value } }) => {
      const kind = scene.uavs.has(value) ? "uav" : scene.users.has(value) ? "user" : "link";
      choose({ chosen: { [kind]: value } });
    });
    this.#form.addEventListener("submit", (event) => {
      event.preventDefault();
      this.#request(Object.fromEntries(new FormData(this.#form)));
    });
  }

  async refreshCatalog() {
    const names = (await get("contents?limit=100")).map((content) => content.name);
    offer(find("#catalog"), names);
    this.#form.elements.content.defaultValue ||= names[0] ?? "";
  }

  draw() {
    const { topology, uavs, chosen } = this.#scene;
    const link = topology.links.find((each) => linkName(each) === chosen.link);
    const uav = uavs.get(chosen.uav) ?? uavs.get(topology.server ?? topology.nodes[0].name);
    const user = chosen.uav ? null : this.#scene.users.get(chosen.user);
    const name = link ? chosen.link : (user ?? uav).name;
    const roamers = topology.users.filter((each) => each.roaming).slice(0, MOST_USERS_LISTED);
    offer(find("#chosen"), [...new Set([...uavs.keys(), ...roamers.map((each) => each.name), name])]);
    find("#of-uav").hidden = Boolean(link);
    find("#fault").hidden = Boolean(user);
    if (link) this.#drawLink(link);
    else if (user) this.#drawUser(user);
    else this.#drawUav(uav);
    // A link that has gone out of range gives way to a node, and comes back when it does.
    if (this.#named !== name) find("#chosen").value = this.#named = name;
    if (this.#shown !== chosen) {
      this.#shown = chosen;
      if (chosen.user) this.#form.elements.user.value = chosen.user;
      write(this.#outcome, "");
    }
  }

  #drawLink(link) {
    const ends = [link.a, link.b].map((name) => this.#scene.uavs.get(name).position);
    const length = Math.hypot(...ends[0].map((value, axis) => value - ends[1][axis]));
    this.#offerFault(find("#fault"), { link: [link.a, link.b] }, link.down);
    define(find("#facts"), [
      ["State", link.up ? "up" : "down", link.up ? "good" : "failed"],
      ["Rate", rate(link.rate_mbps)],
      ["Length", metric(length, "m")],
    ]);
    this.#drawNeighbours([link.a, link.b].map((name) => ({ name })));
  }

  #drawUser({ name, label, present, uav, attached, rate_mbps: megabits, predicted }) {
    const { caches, verdicts, waiting } = this.#scene;
    const state = uav ? [`with ${uav}`, "good"] : present ? ["out of coverage", "warn"] : ["away", "plain"];
    const awaited = waiting.filter((request) => request.user === name).map((request) => request.content);
    const last = verdicts.get(name);
    const outcome = last && (last.predicted === last.new ? "right" : `wrong (${last.new})`);
    const facts = [
      ["State", ...state],
      label !== name && ["Label", label],
      ["Rate", rate(megabits)],
      awaited.length && ["Waiting for", awaited.slice(0, 10).join(", "), "warn"],
      (predicted || last) && ["Predicted next", predicted ?? "–"],
      last && ["Last prediction", `${last.predicted}: ${outcome} at ${clock(last.time)}`, verdictTone(last)],
    ];
    define(find("#facts"), facts.filter(Boolean));
    this.#drawCache(caches.get(name));
    this.#offerUsers([name]);
    this.#drawNeighbours(attached.map((node) => ({ name: node })));
  }

  #drawUav(uav) {
    const { topology, nodes, caches } = this.#scene;
    const { kind, group, coverage_m: coverage, backhaul_mbps: backhaul } = nodes.get(uav.name);
    const charge = chargeOf(uav);
    const state = uav.down ? "down" : uav.alive ? "up" : "battery empty";
    const battery = charge === null ? "unlimited" : `${percent(charge)} · ${metric(uav.energy_j, "J")}`;
    this.#offerFault(find("#fault"), { uav: uav.name }, uav.down);
    const facts = [
      ["State", uav.server ? `${state}, with the origin` : state, uav.alive ? "good" : "failed"],
      ["Label", uav.label],
      ["Battery", battery, chargeTone(charge) === "good" ? null : chargeTone(charge)],
      ["Placement score", number(uav.score)],
      kind !== "uav" && ["Kind", KINDS[kind]],
      group !== "uavs" && ["Group", group],
      coverage && ["Coverage", metric(coverage, "m")],
      backhaul && ["Backhaul", rate(backhaul)],
    ];
    define(find("#facts"), facts.filter(Boolean));
    this.#drawCache(caches.get(uav.name));
    const users = topology.users.filter((user) => user.uav === uav.name || user.attached.includes(uav.name));
    this.#offerUsers(users.map((user) => user.name));
    this.#drawNeighbours(
      topology.links
        .filter(({ a, b }) => a === uav.name || b === uav.name)
        .map((link) => ({ name: link.a === uav.name ? link.b : link.a, link })),
    );
  }

  #offerUsers(names) {
    offer(this.#form.elements.user, names);
    for (const control of this.#form.elements) control.disabled = !names.length;
  }

  #drawCache({ active, used, capacity, contents }) {
    write(find("#filled"), active && capacity ? `${metric(used, "B")} of ${metric(capacity, "B")}` : "is off");
    sync(find("#stock"), contents.slice(0, MOST_CHIPS), {
      key: (content) => content,
      create: (content) => {
        const chip = html("button", { title: "Show who holds it" }, content);
        chip.addEventListener("click", () => {
          this.#form.elements.content.value = content;
          this.#choose({ content: this.#scene.content === content ? null : content });
        });
        return chip;
      },
      update: (chip, content) => set(chip, { "aria-pressed": content === this.#scene.content }),
    });
  }

  #drawNeighbours(neighbours) {
    sync(find("#neighbours"), neighbours, {
      key: ({ name }) => name,
      create: ({ name }) => {
        const visit = html("button", { "aria-label": `Inspect ${name}` }, name);
        visit.addEventListener("click", () => {
          this.#choose({ chosen: { uav: name } });
          find("#chosen").focus();
        });
        return html("li", {}, visit, html("span", { class: "muted" }), html("button"));
      },
      update: ({ children: [, state, fault] }, { link }) => {
        fault.hidden = state.hidden = !link;
        if (!link) return;
        write(state, link.up ? rate(link.rate_mbps) : "down");
        this.#offerFault(fault, { link: [link.a, link.b] }, link.down);
      },
    });
  }

  #offerFault(button, target, isDown) {
    const [verb, state, tone] = isDown ? ["Restore", "up", "good"] : ["Fail", "down", "failed"];
    const name = target.uav ?? target.link.join("–");
    write(button, verb);
    set(button, { "aria-label": `${verb} ${name}`, "data-tone": tone });
    button.onclick = () =>
      report(this.#outcome, "", async () => {
        await send("POST", "faults", { ...target, state });
        return `${name} is ${state}.`;
      });
  }

  #request(body) {
    report(this.#outcome, `${body.user} is fetching ${body.content}…`, async () => {
      const row = await send("POST", "requests", body);
      if (row.error) throw new Error(`Failed: ${row.error}.`);
      const source = { local: "its own cache", server: "the origin" }[row.served];
      return `${row.user} got ${row.content} from ${source ?? row.source} in ${amount(row.delay_s, "s")}.`;
    });
  }
}
