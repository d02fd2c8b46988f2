// What wasm-bindgen makes of src/lib.rs.
declare namespace wasm_bindgen {
  function initSync(source: { module: ArrayBuffer }): void;
  class Dropped {
    constructor(bytes: number);
    add(name: string, bytes: Uint8Array): void;
    audit(): string;
  }
}
