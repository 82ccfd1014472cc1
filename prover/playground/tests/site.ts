// Serves the built playground below a path, as GitHub Pages does, and runs the native programs.

import { execFile } from "node:child_process";
import fs from "node:fs";
import http from "node:http";
import type { AddressInfo } from "node:net";
import path from "node:path";
import { promisify } from "node:util";

export const repository = path.resolve(import.meta.dirname, "../../..");
export const site = path.join(repository, "target/playground");
export const fixture = (name: string): string => path.join(repository, "fixtures", name);

// Like the plainest of servers, it does not know the media type of WebAssembly.
const TYPES: Record<string, string> = {
  ".html": "text/html",
  ".js": "text/javascript",
  ".css": "text/css",
};

const server = http.createServer((request, response) => {
  const name = /^\/meander\/([\w.]*)$/.exec(request.url ?? "")?.[1];
  const file = path.join(site, name || "index.html");
  if (name === undefined || !fs.existsSync(file)) return void response.writeHead(404).end();
  response.writeHead(200, {
    "Content-Type": TYPES[path.extname(file)] ?? "application/octet-stream",
  });
  response.end(fs.readFileSync(file));
});
await new Promise<void>((listening) => server.listen(0, "127.0.0.1", listening));
server.unref();
export const home = `http://127.0.0.1:${(server.address() as AddressInfo).port}/meander/`;

export function link(fields: Record<string, string>): string {
  return `#${new URLSearchParams(fields).toString()}`;
}

/** The first line that a native program prints, or `error` if it refuses its input. */
export async function native(program: string, ...args: string[]): Promise<string> {
  const run = promisify(execFile)(path.join(repository, "target/debug", program), args);
  const { stdout } = await run.catch((failed: { stdout: string }) => failed);
  return stdout.split("\n")[0] || "error";
}
