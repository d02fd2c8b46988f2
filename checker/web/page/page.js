// Takes the user's files, gives them to a worker, and shows its record. All of it is set as text.

/** @typedef {{ kind: string, text: string }} Caveat */
/**
 * @typedef {{ valid: boolean, file: string, name?: string, words?: string, reason?: string, verdict?: string,
 *   caveats?: Caveat[], statement?: string, statement_sha256?: string }} Entry
 */
/**
 * @typedef {{ valid: boolean, summary: string, checker: string, manifest_sha256: string | null,
 *   claims: Entry[], faults: Entry[] }} AuditRecord
 */
/** @typedef {[string, File]} Named */

/** @param {string} id @returns {HTMLElement} */
const part = (id) => /** @type {HTMLElement} */ (document.getElementById(id));
const bar = /** @type {HTMLProgressElement} */ (document.querySelector("progress"));
const script = URL.createObjectURL(new Blob([part("worker").textContent ?? ""], { type: "text/javascript" }));
/** @type {Worker | undefined} */
let worker;

/** Characters that hide or reorder text are spelled out. @param {string} text @returns {string} */
const printable = (text) => text.replace(/[^\n\P{C}]|[\u2028\u2029]/gu, (c) => `\\u{${c.codePointAt(0)?.toString(16)}}`);

/** @param {string} tag @param {string} text @param {string} [className] @returns {HTMLElement} */
const element = (tag, text, className = "") =>
  Object.assign(document.createElement(tag), { textContent: printable(text), className });

/** Ends the work, and takes away any record. @param {string} text @param {string} [tone] @returns {void} */
function say(text, tone = "") {
  worker?.terminate();
  worker = undefined;
  part("record").hidden = part("working").hidden = true;
  Object.assign(part("status"), { textContent: printable(text), className: tone });
  part("status").focus();
}

/** @param {Entry} entry @returns {HTMLElement} */
function item({ valid, file, name = file, words, reason, verdict, caveats = [], statement, statement_sha256 }) {
  const li = element("li", "", valid ? "valid" : "rejected");
  li.append(element("h2", (valid ? `Valid: ${name} ${verdict}` : `Rejected: ${name}`).replaceAll("\n", "\\n")));
  for (const { kind, text } of caveats) li.append(element("p", `Caveat (${kind}): ${text}`, "caveat"));
  if (reason) li.append(element("p", `${file}: ${reason}`));
  const lines = [words && `words: ${words}`, statement, valid && `statement SHA-256: ${statement_sha256}`];
  li.append(element("pre", lines.filter(Boolean).join("\n")));
  return li;
}

/** @param {AuditRecord} record @param {Named[]} files @returns {void} */
function show({ valid, summary, checker, manifest_sha256, claims, faults }, files) {
  const given = [...new Set(files.map(([name]) => name.split("/")[0]))];
  const facts = {
    Files: given.slice(0, 10).join(", ") + (given.length > 10 ? `, and ${given.length - 10} more` : ""),
    Checker: checker,
    "SHA-256 of the manifest": manifest_sha256 ?? "none: these files are no bundle",
  };
  part("facts").replaceChildren(...Object.entries(facts).flatMap(([term, fact]) => [element("dt", term), element("dd", fact)]));
  const entries = document.createDocumentFragment();
  for (const entry of [...faults, ...claims.toSorted((a, b) => Number(a.valid) - Number(b.valid))]) entries.append(item(entry));
  part("entries").replaceChildren(entries);
  say(summary, valid ? "valid" : "rejected");
  part("record").hidden = false;
  part("status").scrollIntoView();
}

/** @param {Named[]} files @returns {void} */
function audit(files) {
  say("Reading the files…");
  bar.removeAttribute("value");
  part("working").hidden = false;
  const own = (worker = new Worker(script));
  own.addEventListener("error", () => say("Not checked: this browser cannot run the checker", "rejected"));
  own.addEventListener("message", ({ data: { done, all, record, refusal } }) => {
    if (own !== worker) return;
    if (record) return show(record, files);
    if (refusal) return say(`Not checked: ${refusal}`, "rejected");
    Object.assign(bar, { max: all, value: done });
    part("status").textContent = `Checking ${done + 1} of ${all}…`;
  });
  own.postMessage({ wasm: part("wasm").textContent, files }, []);
}

/** The files at and below a dropped entry. @param {FileSystemEntry} entry @returns {Promise<Named[]>} */
async function filesOf(entry) {
  if (entry.isFile) {
    const file = await new Promise((take, fail) => /** @type {FileSystemFileEntry} */ (entry).file(take, fail));
    return [[entry.fullPath.slice(1), file]];
  }
  const reader = /** @type {FileSystemDirectoryEntry} */ (entry).createReader();
  const files = [];
  for (;;) {
    /** @type {FileSystemEntry[]} */
    const batch = await new Promise((take, fail) => reader.readEntries(take, fail));
    if (batch.length === 0) return files.flat();
    files.push(...(await Promise.all(batch.map(filesOf))));
  }
}

for (const button of document.querySelectorAll("[data-opens]")) {
  const input = /** @type {HTMLInputElement} */ (part(button.getAttribute("data-opens") ?? ""));
  button.addEventListener("click", () => input.click());
  input.addEventListener("change", () => {
    audit([...(input.files ?? [])].map((file) => [file.webkitRelativePath || file.name, file]));
    input.value = "";
  });
}
addEventListener("dragover", (event) => {
  event.preventDefault();
  document.body.classList.add("dragging");
});
addEventListener("dragleave", () => document.body.classList.remove("dragging"));
addEventListener("drop", async (event) => {
  event.preventDefault();
  document.body.classList.remove("dragging");
  say("Reading the files…");
  const dropped = [...(event.dataTransfer?.items ?? [])].map((it) => {
    const [entry, file] = [it.webkitGetAsEntry(), it.getAsFile()];
    return entry?.isDirectory ? filesOf(entry) : /** @type {Named[]} */ (file ? [[file.name, file]] : []);
  });
  try {
    audit((await Promise.all(dropped)).flat());
  } catch {
    say("Not checked: the browser cannot read the dropped folder; use “Choose a folder”", "rejected");
  }
});
part("stop").addEventListener("click", () => say("Stopped: nothing was verified", "rejected"));
part("print").addEventListener("click", () => print());
