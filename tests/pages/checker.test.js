// Opens the checker's page in Chromium. `.ci/pages` sets POMCERT, CHECKER_PAGE and CHROMIUM.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { appendFileSync, cpSync, existsSync, mkdtempSync, readFileSync, rmSync, truncateSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, afterEach, test } from "node:test";
import { fileURLToPath, pathToFileURL } from "node:url";

import { chromium } from "playwright-core";

const folder = mkdtempSync(join(tmpdir(), "pomcert-checker-"));
const at = (path) => join(folder, path);
const repository = (path) => fileURLToPath(new URL(`../../${path}`, import.meta.url));
const browser = await chromium.launch({
  executablePath: process.env.CHROMIUM,
  // Chromium refuses its sandbox to root.
  chromiumSandbox: process.getuid?.() !== 0,
  args: ["--disable-gpu", "--disable-quic"],
});
const page = await browser.newPage({ viewport: { width: 390, height: 720 } });
page.setDefaultTimeout(300_000);
const complaints = [];
page.on("pageerror", (error) => complaints.push(error.message));
page.on("console", (message) => complaints.push(message.text()));
page.on("request", (it) => it.isNavigationRequest() || it.url().startsWith("blob:") || complaints.push(it.url()));
await page.goto(pathToFileURL(process.env.CHECKER_PAGE).href);

afterEach(() => assert.deepEqual(complaints.splice(0), []));
after(async () => {
  await browser.close();
  rmSync(folder, { recursive: true });
});

function run(command, ...words) {
  const { status, stdout, stderr } = spawnSync(command, words, { cwd: folder, encoding: "utf8" });
  assert.equal(status, 0, stderr);
  return stdout;
}

const pomcert = (...words) => run(process.env.POMCERT, ...words);
const python = (code) => run("python3", "-W", "ignore", "-c", `from zipfile import *\n${code}`);

async function result() {
  await page.locator("#status:is(.valid, .rejected)").waitFor();
  return page.locator("#status").textContent();
}

async function choose(input, paths) {
  await page.locator("#status").evaluate((status) => (status.className = ""));
  await page.locator(input).setInputFiles(paths);
  return result();
}

const record = () => page.locator("#record").innerText();
const made = pomcert("bundle", repository("certs/all.claims"), "--certs", repository("certs/archive"), "-o", "all.zip");

test("a bundle gives the record, on a phone and by keyboard", async () => {
  await page.keyboard.press("Tab");
  const [chooser] = await Promise.all([page.waitForEvent("filechooser"), page.keyboard.press("Enter")]);
  await chooser.setFiles(at("all.zip"));
  assert.match(await result(), /^verified: (\d+) of \1 claims valid/);
  assert.ok((await record()).includes(made.trim().split(" ").at(-1)));
  assert.match(await record(), /pomcert-check \d/);
  assert.ok(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth));
});

test("a folder is verified by its claims file", async () => {
  assert.match(await choose("#folder", repository("certs")), /^verified: (\d+) of \1 claims valid/);
});

for (const release of ["458a8ae", "04bbf8d"]) {
  const archive = repository(`../shared/released/${release}`);
  const skip = !existsSync(archive) && "this test reads ../shared/released, which is absent";
  test(`the archive of ${release} is verified`, { skip }, async () => {
    pomcert("bundle", join(archive, "real.claims"), "--certs", join(archive, "certs"), "-o", "old.zip");
    assert.match(await choose("#files", at("old.zip")), /^verified/);
  });
}

test("a changed file of a bundle is named with its rule", async () => {
  python("ZipFile('all.zip').extractall('bag')");
  appendFileSync(at("bag/data/claims/all.claims"), "\n");
  assert.match(await choose("#folder", at("bag")), /^rejected/);
  assert.match(await record(), /data\/claims\/all.claims: .*\[bundle-changed\]/);
});

test("a certificate is bound to the models that come with it, and labels stay text", async () => {
  const label = "<img src=x onerror=console.log(1)>";
  writeFileSync(at("m.cka"), `"${label}"; b`);
  writeFileSync(at("other.cka"), "b");
  pomcert("refines", "m.cka", `"${label}" || b`, "-o", "m.cert");
  assert.match(await choose("#files", [at("m.cert"), at("m.cka")]), /^verified/);
  assert.ok((await record()).includes(label));
  assert.match(await record(), /--left m.cka/);
  assert.match(await choose("#files", [at("m.cert"), at("other.cka")]), /^rejected/);
  assert.match(await record(), /other.cka: .*\[binding\]/);
});

test("a dropped forgery with a right digest is rejected by a rule", async () => {
  pomcert("refines", "a; b", "a || b", "-o", "forged.cert");
  python(`import hashlib
body = open('forged.cert', 'rb').read()[:-34].replace(b'gverdicteholds', b'gverdictefails')
open('forged.cert', 'wb').write(body + b'\\x58\\x20' + hashlib.sha256(body).digest())`);
  await page.evaluate((bytes) => {
    const dataTransfer = new DataTransfer();
    dataTransfer.items.add(new File([new Uint8Array(bytes)], "forged.cert"));
    dispatchEvent(new DragEvent("drop", { dataTransfer }));
  }, [...readFileSync(at("forged.cert"))]);
  assert.match(await result(), /^rejected/);
  assert.match(await record(), /forged.cert: .*\[verdict\]/);
});

test("bad zips and large ones are refused, and no old record stays", async () => {
  cpSync(at("all.zip"), at("cut.zip"));
  truncateSync(at("cut.zip"), 5000);
  python(`
with ZipFile('up.zip', 'w') as z: z.writestr('../bagit.txt', '')
with ZipFile('twice.zip', 'w') as z: z.writestr('a', '1'); z.writestr('a', '2')
with ZipFile('bomb.zip', 'w', ZIP_DEFLATED, compresslevel=1) as z, z.open('a', 'w') as f:
    for _ in range(513): f.write(bytes(1 << 20))`);
  const causes = { cut: /no sound zip/, up: /no plain path/, twice: /same name/, bomb: /512 MiB/ };
  for (const [name, cause] of Object.entries(causes)) {
    assert.match(await choose("#files", at(`${name}.zip`)), cause);
    assert.ok(await page.locator("#record").isHidden());
  }
});
