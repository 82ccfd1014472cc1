// WebKitGTK, through its WebDriver server. It has no headless mode, so it gets a virtual screen.

import { spawn } from "node:child_process";
import { once } from "node:events";
import net from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import type { Browser, Key, Tab } from "./browser";

const KEY_CODES: Partial<Record<Key, string>> = {
  Backspace: "\uE003",
  Enter: "\uE006",
  Control: "\uE009",
};

type Send = (method: "GET" | "POST" | "DELETE", path: string, body?: object) => Promise<unknown>;

async function freePort(): Promise<number> {
  const server = net.createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address() as net.AddressInfo;
  await once(server.close(), "close");
  return port;
}

function sender(base: string): Send {
  return async (method, path, body) => {
    const response = await fetch(base + path, { method, body: body && JSON.stringify(body) });
    const { value } = (await response.json()) as { value: unknown };
    if (!response.ok) throw new Error(`${method} ${path}: ${JSON.stringify(value)}`);
    return value;
  };
}

async function newTab(send: Send): Promise<Tab> {
  const first = await send("GET", "/window");
  // A new tab would stay hidden, and so get no animation frames.
  const { handle } = (await send("POST", "/window/new", { type: "window" })) as { handle: string };
  await send("POST", "/window", { handle });
  const post = async (path: string, body = {}): Promise<void> =>
    void (await send("POST", path, body));
  const find = async (value: string): Promise<string> => {
    const found = await send("POST", "/element", { using: "css selector", value });
    return `/element/${Object.values(found as object).join()}`;
  };
  return {
    faults: [],
    goTo: (url) => post("/url", { url }),
    reload: () => post("/refresh"),
    evaluate: (expression) =>
      send("POST", "/execute/sync", { script: `return ${expression}`, args: [] }),
    click: async (selector) => post(`${await find(selector)}/click`),
    press(...keys) {
      const codes = keys.map((key) => KEY_CODES[key] ?? key);
      const actions = [
        ...codes.map((value) => ({ type: "keyDown", value })),
        ...codes.toReversed().map((value) => ({ type: "keyUp", value })),
      ];
      return post("/actions", { actions: [{ type: "key", id: "keyboard", actions }] });
    },
    chooseFile: async (selector, text) => post(`${await find(selector)}/value`, { text }),
    async close() {
      await send("DELETE", "/window");
      await post("/window", { handle: first });
    },
  };
}

export async function launchWebKit(): Promise<Browser> {
  const port = await freePort();
  // In a process group of its own, so that the screen and the browser end with it.
  const server = spawn("xvfb-run", ["--auto-servernum", "WebKitWebDriver", `--port=${port}`], {
    detached: true,
    stdio: "ignore",
    env: { ...process.env, WEBKIT_DISABLE_COMPOSITING_MODE: "1" },
  });
  await once(server, "spawn");
  const stop = (): void => {
    process.off("exit", stop);
    if (server.pid && server.exitCode === null) process.kill(-server.pid);
  };
  process.on("exit", stop);
  try {
    const base = `http://127.0.0.1:${port}`;
    while (!(await sender(base)("GET", "/status").catch(() => undefined))) {
      if (server.exitCode !== null) throw new Error("cannot start WebKitWebDriver");
      await sleep(100);
    }
    const capabilities = { alwaysMatch: { timeouts: { script: 90_000 } } };
    const session = await sender(base)("POST", "/session", { capabilities });
    const send = sender(`${base}/session/${(session as { sessionId: string }).sessionId}`);
    return {
      newTab: () => newTab(send),
      close: async () => void (await send("DELETE", "").finally(stop)),
    };
  } catch (error) {
    stop();
    throw error;
  }
}
