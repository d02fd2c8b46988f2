// @ts-check
"use strict";

/**
 * @typedef {[x: number, y: number]} Point
 * @typedef {{passed: string[], tokens: Record<string, number>, action: [string, Point] | null}} Frame
 * @typedef {{frames: Frame[], points: Record<string, Point>}} Play
 * @typedef {{left: number, top: number, right: number, bottom: number}} Box
 */

/** Below this scale labels cannot be read, so only a fault that needs the room opens smaller. */
const LEGIBLE = 0.85;
/** Below this scale the captions of a fault repeat its labels. */
const FAR = 0.6;
/** The pixels that the captions of a fault need beside it, and above and below. */
const ROOM = { x: 110, y: 50 };

/** @param {string} selector @param {ParentNode} within @returns {HTMLElement[]} */
function all(selector, within = document) {
  return /** @type {HTMLElement[]} */ ([...within.querySelectorAll(selector)]);
}

/** @param {Element[]} items At least one. @returns {Box} */
function around(items) {
  const boxes = items.map((item) => item.getBoundingClientRect());
  /** @param {keyof Box} side @returns {number[]} */
  const sides = (side) => boxes.map((box) => box[side]);
  const [left, top] = [Math.min(...sides("left")), Math.min(...sides("top"))];
  return { left, top, right: Math.max(...sides("right")), bottom: Math.max(...sides("bottom")) };
}

/** @param {Box} a @param {Box} b @returns {boolean} */
function overlap(a, b) {
  return a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
}

/** Scrolls the frame, and not the page, until the items are in its middle.
 * @param {Element} frame @param {Element[]} items @returns {void} */
function centre(frame, items) {
  if (items.length === 0) return;
  const [{ left, top }, box] = [frame.getBoundingClientRect(), around(items)];
  frame.scrollLeft += (box.left + box.right - frame.clientWidth) / 2 - left;
  frame.scrollTop += (box.top + box.bottom - frame.clientHeight) / 2 - top;
}

/** The same, if they are not in sight.
 * @param {Element} frame @param {Element[]} items @returns {void} */
function reveal(frame, items) {
  if (items.length === 0) return;
  const [{ left, top }, box] = [frame.getBoundingClientRect(), around(items)];
  const [right, bottom] = [left + frame.clientWidth, top + frame.clientHeight];
  if (box.left < left || box.right > right || box.top < top || box.bottom > bottom) centre(frame, items);
}

/** @param {string} tag @param {Record<string, string | number>} attributes @returns {Element} */
function make(tag, attributes) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  return element;
}

/** A token, or the numbers of an action.
 * @param {string} kind @param {Point} point @param {string} text @returns {Element} */
function piece(kind, [x, y], text) {
  const height = text ? 18 : 13;
  const width = Math.max(height, 7 * text.length + 8);
  const group = make("g", { class: kind, transform: `translate(${x} ${y})` });
  group.append(make("rect", { x: -width / 2, y: -height / 2, width, height, rx: height / 2 }));
  group.append(Object.assign(make("text", {}), { textContent: text }));
  return group;
}

/** A picture that can be zoomed and dragged, and on which a story can be played. */
class View {
  /** @param {HTMLElement} frame */
  constructor(frame) {
    this.frame = frame;
    this.svg = all("svg", frame)[0];
    this.width = Number(this.svg.getAttribute("width"));
    this.height = Number(this.svg.getAttribute("height"));
    this.scale = 1;
    /** @type {(Play | null)[]} */
    this.plays = JSON.parse(frame.dataset.plays ?? "[]");
    frame.classList.add("live");
    /** The diagram beside this one, which moves with it. @type {View | undefined} */
    this.partner = undefined;
    /** Where the view was when it last moved. @type {Point} */
    this.at = [0, 0];
    frame.addEventListener("pointerdown", (event) => {
      if (event.pointerType === "mouse") frame.setPointerCapture(event.pointerId);
    });
    frame.addEventListener("pointermove", (event) => {
      if (frame.hasPointerCapture(event.pointerId)) frame.scrollBy(-event.movementX, -event.movementY);
    });
    frame.addEventListener("scroll", () => {
      this.partner?.frame.scrollBy(frame.scrollLeft - this.at[0], frame.scrollTop - this.at[1]);
      this.partner?.settle();
      this.settle();
    });
    /** @param {WheelEvent} event @returns {void} */
    const pinch = (event) => {
      if (!event.ctrlKey) return;
      event.preventDefault();
      this.zoomBoth(this.scale * 1.2 ** -Math.max(-1, Math.min(1, event.deltaY / 50)));
    };
    frame.addEventListener("wheel", pinch, { passive: false });
    this.addButton("−", () => this.zoomBoth(this.scale / 1.4));
    this.addButton("+", () => this.zoomBoth(this.scale * 1.4));
    this.addButton("Fit", () => this.zoomBoth(0));
  }

  /** Notes a move that the partner is not to follow. @returns {void} */
  settle() {
    this.at = [this.frame.scrollLeft, this.frame.scrollTop];
  }

  /** @param {number} wanted @returns {void} */
  zoomBoth(wanted) {
    this.zoom(wanted);
    this.partner?.zoom(wanted);
  }

  /** @param {string} textContent @param {() => void} onclick @returns {void} */
  addButton(textContent, onclick) {
    const button = Object.assign(document.createElement("button"), { textContent, onclick });
    this.frame.previousElementSibling?.append(button);
  }

  /** The scale at which the whole picture is in sight. @returns {number} */
  whole() {
    const { paddingLeft, paddingTop } = getComputedStyle(this.svg);
    const width = this.frame.offsetWidth - 2 * parseFloat(paddingLeft);
    const height = this.frame.closest(".panes") ? this.frame.offsetHeight : 0.7 * innerHeight;
    return Math.max(0.005, Math.min(1, width / this.width, (height - 2 * parseFloat(paddingTop)) / this.height));
  }

  /** Keeps the middle of the view where it is. @param {number} wanted @returns {void} */
  zoom(wanted) {
    const { frame } = this;
    const x = (frame.scrollLeft + frame.clientWidth / 2) / frame.scrollWidth;
    const y = (frame.scrollTop + frame.clientHeight / 2) / frame.scrollHeight;
    this.scale = Math.min(2.5, Math.max(Math.min(this.whole(), this.partner?.whole() ?? 1), wanted));
    this.svg.style.width = `${Math.floor(this.width * this.scale)}px`;
    this.svg.style.setProperty("--enlarge", String(Math.max(1, 1 / this.scale)));
    frame.classList.toggle("far", this.scale < FAR);
    frame.scrollTo(x * frame.scrollWidth - frame.clientWidth / 2, y * frame.scrollHeight - frame.clientHeight / 2);
    this.settle();
    this.thinCaptions();
  }

  /** Of captions that overlap, only the first stays. @returns {void} */
  thinCaptions() {
    const tags = this.current(".tag");
    /** @type {Box[]} */
    const taken = [];
    tags.map((tag) => tag.getBoundingClientRect()).forEach((box, n) => {
      const isCovered = taken.some((other) => overlap(box, other));
      tags[n].classList.toggle("crowded", isCovered);
      if (!isCovered) taken.push(box);
    });
  }

  /** Those of the story that is shown. @param {string} selector @returns {HTMLElement[]} */
  current(selector) {
    return all(`[data-story]:not(.off) :is(${selector})`, this.svg);
  }

  /** What to look at where nothing is marked. @returns {HTMLElement[]} */
  beginning() {
    const found = [".stuck", ".token", ".start", ".place:has(.tokens:not(:empty))"].map((kind) => all(kind, this.svg));
    return found.flat().slice(0, 1);
  }

  /** Makes the fault as large as it fits. @returns {void} */
  open() {
    this.zoom(this.whole() > FAR + 0.1 ? 0 : LEGIBLE);
    const marks = this.current(".mark:not(.minor), .bow");
    if (marks.length === 0) return;
    const { left, top, right, bottom } = around(marks);
    const { clientWidth, clientHeight } = this.frame;
    const fit = Math.min((clientWidth - 2 * ROOM.x) / (right - left), (clientHeight - 2 * ROOM.y) / (bottom - top));
    if (fit < 1) this.zoom(this.scale * fit);
  }

  /** Puts the fault in the middle; without one, the tokens. @returns {void} */
  aim() {
    const marks = this.current(".mark:not(.minor), .bow, .tag:not(.crowded)");
    centre(this.frame, marks.length > 0 ? marks : this.beginning());
    this.settle();
  }

  /** Shows a story after so many steps. The model may have stopped before.
   * @param {number} story @param {number} steps @param {boolean} isAtFault @returns {void} */
  show(story, steps, isAtFault) {
    const play = this.plays[story];
    if (!play) return;
    /** @type {Map<string, number>} */
    const tokens = new Map();
    /** @type {Map<string, [Point, number[]]>} */
    const numbers = new Map();
    const frames = play.frames.slice(0, steps + 1);
    frames.forEach(({ tokens: changes, action }, step) => {
      for (const [key, change] of Object.entries(changes)) tokens.set(key, (tokens.get(key) ?? 0) + change);
      if (action) numbers.set(action[0], [action[1], [...(numbers.get(action[0])?.[1].slice(-3) ?? []), step]]);
    });
    const passed = new Set(frames.flatMap((frame) => frame.passed));
    const now = isAtFault ? undefined : play.frames[steps]?.action?.[0];
    for (const item of all(":scope > g:not(.overlay)", this.svg)) {
      item.classList.toggle("run", [...item.classList].some((key) => passed.has(key)));
      item.classList.toggle("now", now !== undefined && item.classList.contains(now));
    }
    const held = [...tokens].filter(([, count]) => count > 0);
    all(".pieces", this.svg)[0].replaceChildren(
      ...[...numbers.values()].map(([at, list]) => piece("number", at, list.length > 3 ? `… ${list.slice(-2)}` : `${list}`)),
      ...held.map(([key, count]) => piece("token", play.points[key], count > 1 ? String(count) : "")),
    );
    this.frame.classList.toggle("elsewhere", !isAtFault);
    if (isAtFault) return;
    if (this.scale < FAR) this.zoom(LEGIBLE);
    reveal(this.frame, steps === 0 ? this.beginning() : all(".now:not(.arc)", this.svg).slice(0, 1));
    this.settle();
  }
}

/** Shows each view's fault; partners at one scale. @param {View[]} views @returns {void} */
function showFaults(views) {
  for (const view of views) view.open();
  for (const view of views) view.zoom(Math.min(view.scale, view.partner?.scale ?? view.scale));
  for (const view of views) view.aim();
}

/** @param {View[]} views @returns {void} */
function addPlayer(views) {
  let [story, done] = [0, 0];
  /** @returns {HTMLElement[]} */
  const steps = () => all("#player ol:not(.off) li");
  /** @returns {number} */
  const fault = () => steps().findIndex((step) => step.matches(".fault")) + 1;
  /** @param {number} wanted @returns {void} */
  const go = (wanted) => {
    done = Math.max(0, Math.min(steps().length, wanted));
    steps().forEach((step, n) => {
      step.classList.toggle("done", n < done);
      step.classList.toggle("now", n === done - 1);
    });
    reveal(all("#player ol:not(.off)")[0], steps().slice(Math.max(0, done - 1)).slice(0, 1));
    all("#back")[0].toggleAttribute("disabled", done === 0);
    all("#next")[0].toggleAttribute("disabled", done === steps().length);
    for (const view of views) view.show(story, done, done === fault());
    if (done === fault()) showFaults(views);
  };
  all("#first")[0].addEventListener("click", () => go(0));
  all("#back")[0].addEventListener("click", () => go(done - 1));
  all("#next")[0].addEventListener("click", () => go(done + 1));
  all("#fault")[0].addEventListener("click", () => go(fault()));
  for (const list of all("#player ol")) {
    all("button", list).forEach((button, n) => button.addEventListener("click", () => go(n + 1)));
  }
  const menu = document.querySelector("select");
  /** @param {number} chosen @returns {void} */
  const choose = (chosen) => {
    story = chosen;
    if (menu) menu.selectedIndex = story;
    for (const part of all("[data-story]")) part.classList.toggle("off", part.dataset.story !== String(story));
    for (const lead of all("[data-leads]")) lead.setAttribute("aria-pressed", String(lead.dataset.leads === String(story)));
    go(fault());
  };
  menu?.addEventListener("change", () => choose(menu.selectedIndex));
  for (const lead of all("[data-leads]")) lead.addEventListener("click", () => choose(Number(lead.dataset.leads)));
  document.addEventListener("keydown", ({ key, altKey, target }) => {
    const move = { ArrowLeft: -1, ArrowRight: 1 }[key];
    if (move && !altKey && !(target instanceof HTMLSelectElement)) go(done + move);
  });
  all("#controls")[0].hidden = false;
  choose(0);
}

/** @returns {void} */
function main() {
  const views = all(".view").map((frame) => new View(frame));
  const models = views.filter((view) => view.frame.closest(".panes"));
  if (models.length > 1) {
    if (models.every((view) => all(".bpmn", view.svg).length > 0)) [models[0].partner, models[1].partner] = [models[1], models[0]];
    models[1].addButton("Stack", () => {
      all(".panes")[0].classList.toggle("stacked");
      showFaults(models);
    });
  }
  showFaults(views);
  if (all("#player").length > 0) addPlayer(models);
}

main();
