// Runs the checks in the WebAssembly module that the argument names.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";

/** @typedef {{ memory: WebAssembly.Memory, failures(): number, text(): number, text_length(): number }} Checks */

const module = new WebAssembly.Module(readFileSync(process.argv[2]));
assert.deepEqual(WebAssembly.Module.imports(module), []);
const checks = /** @type {Checks} */ (new WebAssembly.Instance(module).exports);
process.exitCode = checks.failures() > 0 ? 1 : 0;
process.stdout.write(Buffer.from(checks.memory.buffer, checks.text(), checks.text_length()).toString());
