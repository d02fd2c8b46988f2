// Runs the checker, away from the page. The bindings of the WebAssembly stand before this.

/** Called by the checker before each claim. @param {number} done @param {number} all @returns {void} */
// oxlint-disable-next-line no-unused-vars
function progress(done, all) {
  postMessage({ done, all });
}

/** @param {MessageEvent<{ wasm: string, files: [string, File][] }>} message @returns {Promise<void>} */
async function audit({ data: { wasm, files } }) {
  try {
    const packed = new Blob([Uint8Array.from(atob(wasm), (c) => c.charCodeAt(0))]);
    const module = await new Response(packed.stream().pipeThrough(new DecompressionStream("gzip"))).arrayBuffer();
    wasm_bindgen.initSync({ module });
    const dropped = new wasm_bindgen.Dropped(files.reduce((sum, [, file]) => sum + file.size, 0));
    for (const [name, file] of files) dropped.add(name, new Uint8Array(await file.arrayBuffer()));
    postMessage({ record: JSON.parse(dropped.audit()) });
  } catch (error) {
    // The checker refuses with text. Anything else is the browser's, such as a lack of memory.
    const advice = "the command pomcert-check may get further";
    postMessage({ refusal: typeof error === "string" ? error : `the browser gave up (${error}); ${advice}` });
  }
}

addEventListener("message", audit);
