// Opens the pages that pomcert writes in Chromium. `.ci/pages` sets POMCERT and CHROMIUM.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, afterEach, test } from "node:test";
import { fileURLToPath, pathToFileURL } from "node:url";

import { chromium } from "playwright-core";

const folder = mkdtempSync(join(tmpdir(), "pomcert-pages-"));
const example = (path) => fileURLToPath(new URL(`../../certs/${path}`, import.meta.url));
const browser = await chromium.launch({
  executablePath: process.env.CHROMIUM,
  // Chromium refuses its sandbox to root.
  chromiumSandbox: process.getuid?.() !== 0,
  args: ["--disable-gpu", "--disable-quic"],
});
const viewport = { width: 1280, height: 720 };
const page = await browser.newPage({ viewport });
const complaints = [];
page.on("pageerror", (error) => complaints.push(error.message));
page.on("console", (message) => complaints.push(message.text()));
page.on("request", (request) => request.isNavigationRequest() || complaints.push(request.url()));

afterEach(() => assert.deepEqual(complaints.splice(0), []));
after(async () => {
  await browser.close();
  rmSync(folder, { recursive: true });
});

function pomcert(...words) {
  const { status, stderr } = spawnSync(process.env.POMCERT, words, { cwd: folder, encoding: "utf8" });
  assert.ok(status === 0 || status === 1, stderr);
}

const url = (file) => pathToFileURL(join(folder, file)).href;

async function open(...claim) {
  pomcert(...claim, "--report", "page.html");
  await page.goto(url("page.html"));
}

const press = (name) => page.getByRole("button", { name, exact: true }).click();
const heading = () => page.locator("h1").innerText();
const ids = (selector) => page.locator(selector).evaluateAll((all) => all.map((e) => e.dataset.id).toSorted());

/** The labels of the nodes that lie within the marks: what the eye takes for marked. */
function marked(role, tone) {
  return page.locator(`#${role} [data-story]:not(.off) .mark.${tone}`).evaluateAll((marks) =>
    marks.flatMap((mark) => {
      const outer = mark.getBoundingClientRect();
      const nodes = [...mark.closest("svg").querySelectorAll(":scope > g > :is(rect, polygon)")];
      const inside = nodes.filter((node) => {
        const { left, right, top, bottom } = node.getBoundingClientRect();
        return left >= outer.left && right <= outer.right && top >= outer.top && bottom <= outer.bottom;
      });
      return inside.map((node) => [...node.parentNode.querySelectorAll("text")].map((t) => t.textContent).join(" "));
    }),
  );
}

/** Asserts that there are such elements, and that each is wholly in its frame and in the window. */
async function assertInView(selector) {
  const seen = await page.locator(selector).evaluateAll((items) =>
    items.map((item) => {
      const [box, frame] = [item, item.closest(".view, ol")].map((e) => e.getBoundingClientRect());
      const isAcross = box.left >= frame.left && box.right <= Math.min(frame.right, innerWidth);
      return box.width > 0 && isAcross && box.top >= frame.top && box.bottom <= Math.min(frame.bottom, innerHeight);
    }),
  );
  assert.ok(seen.length > 0 && seen.every(Boolean), `${selector}: ${seen}`);
}

/** A diagram of tasks in a row, with no layout. */
function chain(file, tasks) {
  const nodes = tasks.map((name, n) => `<task id="t${n}" name="${name}"/>`);
  const path = ["s", ...tasks.keys()].map((n) => (n === "s" ? n : `t${n}`)).concat("e");
  const flows = path.slice(1).map((to, n) => `<sequenceFlow id="f${n}" sourceRef="${path[n]}" targetRef="${to}"/>`);
  const process = `<process id="p"><startEvent id="s"/><endEvent id="e"/>${nodes.join("")}${flows.join("")}</process>`;
  writeFileSync(join(folder, file), `<definitions xmlns="http://www.omg.org/spec/BPMN/20100524/MODEL">${process}</definitions>`);
  return file;
}

const ORDER = ["refines", example("diagrams/orders.bpmn"), example("diagrams/policy.bpmn")];
const MANY = Array.from({ length: 40 }, (_, n) => `Step ${n + 1}`);

test("a missing order is marked on both diagrams, side by side", async () => {
  await open(...ORDER);
  assert.equal(await heading(), "fails policy.bpmn needs Check stock before Ship; orders.bpmn allows them in either order");
  assert.deepEqual(await marked("left", "fault"), ["Ship", "Check stock"]);
  assert.deepEqual(await marked("right", "wanted"), ["Ship", "Check stock"]);
  await assertInView(".mark, .bow, .tag:has(.says)");
  const [left, right] = await Promise.all(["#left", "#right"].map((id) => page.locator(id).boundingBox()));
  assert.ok(left.y === right.y && left.x + left.width <= right.x);
});

test("stepping moves the run through both diagrams, an action at a time", async () => {
  await open(...ORDER);
  assert.deepEqual(await page.locator("#player li").allInnerTexts(), ["1 Take order", "2 Pack", "3 Ship", "4 Check stock", "5 Send bill"]);
  await press("Start");
  assert.deepEqual(await ids(".panes .run"), []);
  await press("Next");
  await page.keyboard.press("ArrowRight");
  assert.deepEqual(await ids(".panes .now"), ["pack", "pack"]);
  assert.equal(await page.locator("#left .token").count(), 2);
  await press("5 Send bill");
  assert.deepEqual(await ids("#left .activity.run"), ["bill", "check", "pack", "ship", "take"]);
  assert.deepEqual(await ids("#right .activity.run"), ["pack", "take"]);
  assert.deepEqual(await ids("#left .event.run"), ["end", "start"]);
  await press("Back");
  assert.deepEqual(await ids("#left .now"), ["check"]);
});

test("the view opens on a fault deep in a wide diagram, and follows the steps", async () => {
  await open("refines", chain("short.bpmn", MANY.toSpliced(29, 1)), chain("full.bpmn", MANY));
  assert.deepEqual([await marked("left", "fault"), await marked("right", "wanted")], [["Step 31"], ["Step 30"]]);
  await assertInView(".mark, #player .fault");
  await press("Start");
  for (let step = 0; step < 8; step += 1) {
    await press("Next");
    assert.deepEqual(await ids(".panes .now"), [`t${step}`, `t${step}`]);
    await assertInView(".now");
  }
  await press("Fault");
  await assertInView(".mark");
  await press("Stack");
  await assertInView(".mark");
});

test("two actions far apart are both in view, with their names legible", async () => {
  await open("refines", chain("late.bpmn", [...MANY.slice(1), MANY[0]]), chain("full.bpmn", MANY));
  await assertInView(".mark, .bow");
  for (const name of ["Step 1", "Step 2"]) {
    const plate = page.locator("#left .tag .name").getByText(name, { exact: true });
    assert.ok((await plate.isVisible()) && (await plate.boundingBox()).height >= 11, name);
  }
});

test("a net has the same marks", async () => {
  await open("refines", "a{30}", "a{30}; (b || c)");
  assert.deepEqual((await marked("right", "wanted")).toSorted(), ["b", "c"]);
  await assertInView(".mark");
});

test("a deadlock is marked at the gateway that waits", async () => {
  await open("prove", "sound", example("rules/stuck.bpmn"));
  assert.deepEqual([await marked("model", "fault"), await ids(".mark.wanted")], [["Decided"], ["t3-done"]]);
  assert.deepEqual(await ids(".activity.run"), ["t1", "t4"]);
  await assertInView(".mark, .token");
});

test("each misfit of a log can be chosen", async () => {
  await open("conforms", example("rules/claims.csv"), example("rules/claims.bpmn"));
  assert.deepEqual([await marked("model", "fault"), await marked("model", "wanted")], [["pay"], ["approve", "reject"]]);
  await page.getByLabel("Variant").selectOption({ index: 1 });
  assert.equal(await heading(), "fails 1 case of claims.csv ends after pay; at that point claims.bpmn still needs notify");
  assert.deepEqual([await marked("model", "wanted"), await ids(".activity.run")], [["notify"], ["t1", "t2", "t3"]]);
  await assertInView("[data-story]:not(.off) .mark");
});

test("labels and names stay text", async () => {
  await open("refines", chain("<i>'.bpmn", ["&lt;b>`'&quot;&lt;/script>"]), "a");
  assert.equal(await heading(), "fails <i>'.bpmn can do <b>`'\"</script>; the right has no such action");
  assert.equal(await page.locator("i, h1 b, svg b").count(), 0);
  await assertInView(".mark");
});

test("without scripts the page still shows the run and the fault", async () => {
  pomcert(...ORDER, "--report", "page.html");
  const plain = await browser.newPage({ viewport, javaScriptEnabled: false });
  await plain.goto(url("page.html"));
  assert.equal(await plain.locator("#left .activity.run").count(), 3);
  assert.ok(await plain.getByText("missing order").isVisible());
});

test("the index of an archive leads to each claim and back", async () => {
  writeFileSync(join(folder, "all.claims"), "claim größer holds: refines 'a || b' 'a; b'\nclaim same holds: refines a a\n");
  pomcert("run", "all.claims", "--report", "site");
  await page.goto(url("site/index.html"));
  assert.deepEqual(await page.locator(".status").allInnerTexts(), ["unexpected", "ok"]);
  await page.getByRole("link", { name: "größer" }).click();
  await page.waitForLoadState();
  assert.match(await heading(), /^fails the right needs a before b/);
  await page.getByRole("link", { name: "All claims" }).click();
  assert.equal(await heading(), "all.claims");
});

const scrolls = () => page.locator(".panes .view").evaluateAll((all) => all.map((view) => view.scrollLeft));
const widths = () => page.locator(".panes svg").evaluateAll((all) => all.map((svg) => svg.getBoundingClientRect().width));

test("a diff marks the edit in both diagrams, which zoom and move together", async () => {
  const old = readFileSync(example("diagrams/orders.bpmn"), "utf8");
  const [, id] = old.match(/parallelGateway id="([^"]+)"/);
  writeFileSync(join(folder, "new.bpmn"), old.replace(/parallelGateway( id=[^>]*?)(\/>|>[^]*?parallelGateway>)/, "exclusiveGateway$1/>"));
  await open("diff", example("diagrams/orders.bpmn"), "new.bpmn");
  await page.locator("[data-leads]").last().click();
  for (const role of ["old", "new"]) assert.deepEqual(await ids(`#${role} [data-story]:not(.off) .mark`), [id]);
  const before = await widths();
  await page.locator("#old .view").hover();
  await page.keyboard.down("Control");
  for (let turn = 0; turn < 4; turn++) await page.mouse.wheel(0, -100);
  await page.keyboard.up("Control");
  await page.waitForFunction((least) => document.querySelector("#new svg").getBoundingClientRect().width > least, 1.5 * before[1]);
  const [left, right] = await scrolls();
  await page.locator("#old .view").evaluate((view) => view.scrollBy(40, 0));
  await page.waitForFunction((at) => document.querySelector("#new .view").scrollLeft > at + 30, right);
  assert.ok((await scrolls())[0] < left + 45);
});

test("a page has a dark theme and a key to its colours", async () => {
  await open("refines", "a || b", "a; b");
  assert.match(await page.locator(".key").innerText(), /the run/);
  await page.emulateMedia({ colorScheme: "dark" });
  assert.equal(await page.evaluate(() => getComputedStyle(document.body).backgroundColor), "rgb(20, 24, 30)");
  await page.emulateMedia({ colorScheme: "light" });
});

const tree = (middle) => `->( ${MANY.map((name, n) => (n === 29 ? middle : `'${name}'`)).join(", ")} )`;

test("process trees are drawn as trees, in order, and open on the fault", async () => {
  writeFileSync(join(folder, "free.tree"), tree("+( 'pay', 'ship' )"));
  writeFileSync(join(folder, "strict.tree"), tree("->( 'pay', 'ship' )"));
  await open("refines", "free.tree", "strict.tree");
  assert.deepEqual(await page.locator("#left .operator > text").allTextContents(), ["→", "∧"]);
  assert.deepEqual((await marked("right", "wanted")).toSorted(), ["pay", "ship"]);
  const lefts = await page.locator("#right .transition").evaluateAll((all) => all.map((e) => e.getBoundingClientRect().left));
  assert.ok(lefts.length === 41 && lefts.every((left, n) => n === 0 || left > lefts[n - 1]));
  await assertInView(".mark");
});

test("the headline gives the options, and what they hide or rename is drawn so", async () => {
  const orders = example("diagrams/orders.bpmn");
  await open("equivalent", orders, orders, "--hide", "Ship", "--rename", "Pack=Wrap");
  assert.match(await heading(), /Ship/);
  assert.deepEqual(await ids("#left .hidden"), ["ship"]);
  assert.deepEqual((await page.locator("#left .relabelled").allTextContents()).toSorted(), ["as Wrap", "hidden"]);
});

test("the loop that piles up tokens is in view, and its start is marked", async () => {
  const steps = MANY.map((_, n) => `t${n} a${n} : p${n} -> p${n + 1}`);
  const loop = ["x x : p30 -> q", "y y : q -> r", "z z : r -> p30 heap", "w w : heap ->"];
  writeFileSync(join(folder, "loop.pnet"), ["initial p0", "final p40", ...steps, ...loop].join("\n"));
  await open("prove", "sound", "loop.pnet");
  assert.deepEqual(await marked("model", "fault"), ["x", "y", "z"]);
  await assertInView(".mark");
  assert.ok(await page.getByText("each round starts here").isVisible());
});

const boxes = (selector) => page.locator(selector).evaluateAll((all) => all.map((e) => e.getBoundingClientRect().toJSON()));
const covers = (a, b) => a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;

test("no caption covers the name of a gateway or an event", async () => {
  await open("prove", "sound", example("rules/stuck.bpmn"));
  const [captions, names] = [await boxes(".tag .says"), await boxes(".bpmn text.outside")];
  assert.ok(captions.length > 0 && names.length > 0);
  assert.ok(!captions.some((caption) => names.some((name) => covers(caption, name))));
});

test("a vacuous claim warns in its headline, and shows where the model gets stuck", async () => {
  const nodes = `<startEvent id="s"/><task id="many" name="Many"><multiInstanceLoopCharacteristics/></task>
    <exclusiveGateway id="x"/><task id="a"/><task id="b"/><parallelGateway id="j" name="Both"/><endEvent id="e"/>`;
  const flows = ["s many", "many x", "x a", "x b", "a j", "b j", "j e"].map((pair) => pair.split(" "));
  const drawn = flows.map(([from, to]) => `<sequenceFlow id="${from}-${to}" sourceRef="${from}" targetRef="${to}"/>`);
  writeFileSync(join(folder, "never.bpmn"), `<definitions><process id="p">${nodes}${drawn.join("")}</process></definitions>`);
  await open("equivalent", "never.bpmn", "never.bpmn");
  assert.match(await heading(), /^holds, but (is|may be) vacuous/);
  assert.deepEqual(await marked("left", "fault"), ["Both"]);
});

test("after a step back in the browser, the menu names the misfit that is shown", async () => {
  await open("conforms", example("rules/claims.csv"), example("rules/claims.bpmn"));
  const first = await heading();
  await page.getByLabel("Variant").selectOption({ index: 1 });
  const second = await heading();
  await page.goto("about:blank");
  await page.goBack();
  const chosen = await page.getByLabel("Variant").evaluate((menu) => menu.selectedIndex);
  assert.equal(await heading(), [first, second][chosen]);
});

test("the index tells a claimed failure from a problem, can be filtered, and fits a phone", async () => {
  writeFileSync(join(folder, "both.claims"), "claim no fails: refines 'a || b' 'a; b'\nclaim yes holds: refines a a\n");
  pomcert("run", "both.claims", "--report", "both");
  await page.setViewportSize({ width: 390, height: 720 });
  await page.goto(url("both/index.html"));
  assert.match(await page.locator(".index").innerText(), /as claimed/);
  assert.ok(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth));
  await page.locator("#show-refuted").check();
  assert.equal(await page.locator(".index tbody tr:visible").count(), 1);
  await page.setViewportSize(viewport);
});
