// Builds the rules for WebAssembly, and serves the page on this machine: `node examples/web/serve.mjs [PORT]`.

import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import { fileURLToPath } from "node:url";

const here = (/** @type {string} */ name) => fileURLToPath(new URL(name, import.meta.url));

/** Returns the path of the module. */
function build() {
  const command = "build --release --target wasm32-unknown-unknown --message-format json-render-diagnostics";
  const messages = execFileSync("cargo", command.split(" "), { cwd: here("."), stdio: ["ignore", "pipe", "inherit"] });
  /** @type {string[]} */
  const files = String(messages).trim().split("\n").flatMap((line) => JSON.parse(line).filenames ?? []);
  return files.filter((file) => file.endsWith(".wasm"))[0];
}

/** @param {number} port 0 for any that is free. */
export async function serve(port) {
  const files = new Map([
    ["/", [here("index.html"), "text/html"]],
    ["/page.mjs", [here("page.mjs"), "text/javascript"]],
    ["/rules.wasm", [build(), "application/wasm"]],
  ]);
  const server = createServer((request, response) => {
    const [path, type] = files.get(request.url ?? "") ?? [];
    response.writeHead(path ? 200 : 404, { "content-type": type ?? "text/plain" }).end(path && readFileSync(path));
  });
  await once(server.listen(port, "127.0.0.1"), "listening");
  const address = /** @type {import("node:net").AddressInfo} */ (server.address());
  return { server, url: `http://127.0.0.1:${address.port}/` };
}

if (process.argv[1] === here("serve.mjs")) {
  console.log(`Open ${(await serve(Number(process.argv[2] ?? 8000))).url}`);
}
