// Simplifies what is in the text box whenever it changes.

/**
 * The exports of src/lib.rs.
 * @typedef {{ memory: WebAssembly.Memory, text(length: number): number, text_length(): number, simplify(): number }} Rules
 */

const goal = /** @type {HTMLInputElement} */ (document.getElementById("goal"));
const result = /** @type {HTMLElement} */ (document.getElementById("result"));
const error = /** @type {HTMLElement} */ (document.getElementById("error"));

/** @param {Rules} rules */
function show(rules) {
  // Memory may grow in any call, so a view of it is made after the call.
  const buffer = (/** @type {number} */ length) => {
    const address = rules.text(length);
    return new Uint8Array(rules.memory.buffer, address, length);
  };
  result.textContent = error.textContent = "";
  if (goal.value.trim() !== "") {
    const bytes = new TextEncoder().encode(goal.value);
    buffer(bytes.length).set(bytes);
    const place = rules.simplify() ? result : error;
    place.textContent = new TextDecoder().decode(buffer(rules.text_length()));
  }
}

try {
  const { instance } = await WebAssembly.instantiateStreaming(fetch("rules.wasm"));
  const rules = /** @type {Rules} */ (instance.exports);
  goal.addEventListener("input", () => show(rules));
  show(rules);
} catch (cause) {
  error.textContent = `The rules could not be loaded: ${cause}`;
}
