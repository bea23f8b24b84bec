// Firefox and WebKit as a system installs them. Playwright drives only its own patched builds of the two.
import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { writeFile } from "node:fs/promises";
import { type AddressInfo, connect, createServer } from "node:net";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";

/** The WebDriver commands in use, by their names in Firefox's Marionette and their routes over HTTP. */
const ROUTES = {
  Navigate: "url",
  Refresh: "refresh",
  ExecuteScript: "execute/sync",
  PerformActions: "actions",
  TakeScreenshot: "screenshot",
};

export interface Driver {
  version: string;
  send: (command: keyof typeof ROUTES, body?: object) => Promise<unknown>;
  close: () => Promise<void>;
}

/** Tries until `attempt` neither throws nor gives a false value. */
export async function eventually<Value>(what: string, attempt: () => Promise<Value>): Promise<Value> {
  let cause: unknown;
  for (const end = Date.now() + 40_000; Date.now() < end; await sleep(250)) {
    const value = await attempt().catch((error) => {
      cause = error;
    });
    if (value) return value;
  }
  throw new Error(`Waited in vain for ${what}.`, { cause });
}

async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address() as AddressInfo;
  await new Promise((done) => server.close(done));
  return port;
}

/** Starts a program with `home` for all that it stores, in a process group that ends with this process. */
async function start(home: string, program: string, ...args: string[]) {
  const places = { HOME: home, XDG_DATA_HOME: home, XDG_CACHE_HOME: home, XDG_CONFIG_HOME: home };
  const child = spawn(program, args, { env: { ...process.env, ...places }, stdio: "ignore", detached: true });
  await once(child, "spawn");
  const end = () => stop(child);
  process.once("exit", end);
  child.once("exit", () => process.off("exit", end));
  return child;
}

async function stop(child: ChildProcess) {
  if (child.exitCode !== null || child.signalCode) return;
  process.kill(-child.pid);
  await once(child, "exit");
}

export async function firefox(home: string): Promise<Driver> {
  const port = await freePort();
  const preferences = { "marionette.port": port, "webgl.force-enabled": true };
  const lines = Object.entries(preferences).map(([name, value]) => `user_pref("${name}", ${value});\n`);
  await writeFile(join(home, "user.js"), lines.join(""));
  const child = await start(
    home,
    process.env.FIREFOX ?? "firefox-esr",
    "--marionette",
    "--no-remote",
    "--profile",
    home,
  );
  const socket = await eventually("Firefox to start", async () => {
    const socket = connect(port, "127.0.0.1");
    await once(socket, "connect");
    return socket;
  });

  // A message is its length in bytes, a colon, and JSON. One command is in flight at a time.
  const chunks = socket[Symbol.asyncIterator]();
  let unread = Buffer.alloc(0);
  async function receive() {
    for (;;) {
      const from = unread.indexOf(":") + 1;
      const to = from + Number(unread.subarray(0, from - 1));
      if (from && unread.length >= to) {
        const message = JSON.parse(unread.subarray(from, to).toString());
        unread = unread.subarray(to);
        return message;
      }
      unread = Buffer.concat([unread, (await chunks.next()).value]);
    }
  }
  async function send(command: string, body = {}) {
    const text = JSON.stringify([0, 1, `WebDriver:${command}`, body]);
    socket.write(`${Buffer.byteLength(text)}:${text}`);
    const [, , error, result] = await receive();
    if (error) throw new Error(`${error.error}: ${error.message}`);
    return result && "value" in result ? result.value : result;
  }
  await receive();
  const { capabilities } = await send("NewSession");
  await send("SetWindowRect", { width: 1200, height: 800 });
  return {
    version: capabilities.browserVersion,
    send,
    close() {
      socket.destroy();
      return stop(child);
    },
  };
}

export async function webkit(home: string): Promise<Driver> {
  const port = await freePort();
  const child = await start(home, "WebKitWebDriver", `--port=${port}`);
  async function ask(route: string, body?: object) {
    const request = body && { method: "POST", body: JSON.stringify(body) };
    const response = await fetch(`http://127.0.0.1:${port}/${route}`, request);
    const { value } = await response.json();
    if (!response.ok) throw new Error(`${value.error}: ${value.message}`);
    return value;
  }
  await eventually("WebKit's driver to start", () => ask("status"));
  const { sessionId, capabilities } = await ask("session", { capabilities: {} });
  await ask(`session/${sessionId}/window/rect`, { width: 1200, height: 800 });
  return {
    version: capabilities.browserVersion,
    send: (command, body = {}) =>
      ask(`session/${sessionId}/${ROUTES[command]}`, command === "TakeScreenshot" ? undefined : body),
    close: () => stop(child),
  };
}
