import type { NamedBytes } from "../../../src/io/contents.ts";
import { type Driver, eventually } from "./drivers.ts";

/** Notes errors, and keeps each download in the page, since WebKit's driver cannot follow one to the disk. */
function watchPage() {
  window.faults = [];
  window.downloads = [];
  addEventListener("error", ({ message }) => window.faults.push(message));
  addEventListener("unhandledrejection", ({ reason }) => window.faults.push(String(reason)));
  addEventListener("securitypolicyviolation", ({ blockedURI }) => window.faults.push(`Blocked ${blockedURI}`));
  console.error = (...parts) => window.faults.push(parts.join(" "));
  const { createObjectURL } = URL;
  const blobs = new Map();
  URL.createObjectURL = (blob) => {
    const url = createObjectURL(blob);
    blobs.set(url, blob);
    return url;
  };
  HTMLAnchorElement.prototype.click = function () {
    const reader = new FileReader();
    reader.onload = () => window.downloads.push({ name: this.download, base64: reader.result.split(",").at(-1) });
    reader.readAsDataURL(blobs.get(this.href));
  };
}

/** The middle of the button or tab with that name, once it can be clicked. */
function placeOfButton(name: string) {
  const button = [...document.querySelectorAll("nav a, button:enabled")].find((button) =>
    [button.textContent.trim(), button.getAttribute("aria-label")].includes(name),
  );
  if (!button) return null;
  button.scrollIntoView({ block: "nearest" });
  const { left, top, width, height } = button.getBoundingClientRect();
  const place = { x: Math.round(left + width / 2), y: Math.round(top + height / 2) };
  return button.contains(document.elementFromPoint(place.x, place.y)) ? place : null;
}

/** The studio in one file holds all its words in a script, which must not count. */
const isOnPage = (text: string) =>
  [...document.querySelectorAll("body > :not(script)")].some((part) => part.textContent.includes(text));

function dropFiles(files: { name: string; base64: string }[]) {
  const dataTransfer = new DataTransfer();
  for (const { name, base64 } of files) {
    dataTransfer.items.add(new File([Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0))], name));
  }
  for (const type of ["dragenter", "dragover", "drop"]) {
    document.body.dispatchEvent(new DragEvent(type, { dataTransfer, bubbles: true, cancelable: true }));
  }
}

/** The studio in a browser that WebDriver drives, and the things a user does to it. */
export function drivenPage({ send }: Driver) {
  const run = (action, ...args) => send("ExecuteScript", { script: `return (${action})(...arguments)`, args });
  const sees = (text: string) => eventually(`"${text}"`, () => run(isOnPage, text));
  const placeOf = (name: string) => eventually(`the button "${name}"`, () => run(placeOfButton, name));
  async function click(name: string) {
    const move = { type: "pointerMove", ...(await placeOf(name)) };
    const actions = [move, { type: "pointerDown", button: 0 }, { type: "pointerUp", button: 0 }];
    await send("PerformActions", { actions: [{ type: "pointer", id: "mouse", actions }] });
  }
  return {
    run,
    sees,
    click,
    /** With no address it reloads. */
    async open(url?: string) {
      await (url ? send("Navigate", { url }) : send("Refresh"));
      await run(watchPage);
    },
    drop: (...files: NamedBytes[]) =>
      run(
        dropFiles,
        files.map(({ name, bytes }) => ({ name, base64: Buffer.from(bytes).toString("base64") })),
      ),
    press(value: string) {
      const actions = ["keyDown", "keyUp"].map((type) => ({ type, value }));
      return send("PerformActions", { actions: [{ type: "key", id: "keys", actions }] });
    },
    async verdict() {
      await placeOf("Download mesh");
      return eventually("a verdict", () => run(() => document.querySelector(".verdict")?.textContent));
    },
    async download(button: string): Promise<NamedBytes> {
      await click(button);
      const { name, base64 } = await eventually("a download", () => run(() => window.downloads.pop()));
      return { name, bytes: new Uint8Array(Buffer.from(base64, "base64")) };
    },
    faults: () => run(() => window.faults),
    screenshot: async () => Buffer.from(await send("TakeScreenshot", { full: false }), "base64"),
  };
}
