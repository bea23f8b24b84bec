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

/** The middle of the button, tab or step with that name, once it can be clicked. */
function placeOfButton(name: string) {
  const button = [...document.querySelectorAll("nav a, button:enabled")].find((button) =>
    [button.textContent.trim(), button.ariaLabel, button.closest("h2")?.parentElement.dataset.step].includes(name),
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

function middleOfView() {
  const { left, top, width, height } = document.querySelector(".viewport-free").getBoundingClientRect();
  return { x: Math.round(left + width / 2), y: Math.round(top + height / 2) };
}

const moveTo = (place: { x: number; y: number }) => ({ type: "pointerMove", ...place });
const DOWN = { type: "pointerDown", button: 0 };
const UP = { type: "pointerUp", button: 0 };

/** The studio in a browser that WebDriver drives, and the things a user does to it. */
export function drivenPage({ send }: Driver) {
  const run = (action, ...args) => send("ExecuteScript", { script: `return (${action})(...arguments)`, args });
  const sees = (text: string) => eventually(`"${text}"`, () => run(isOnPage, text));
  const placeOf = (name: string) => eventually(`the button "${name}"`, () => run(placeOfButton, name));
  const mouse = (...actions: object[]) =>
    send("PerformActions", { actions: [{ type: "pointer", id: "mouse", actions }] });
  const click = async (name: string) => mouse(moveTo(await placeOf(name)), DOWN, UP);
  async function nextDownload(): Promise<NamedBytes> {
    const { name, base64 } = await eventually("a download", () => run(() => window.downloads.pop()));
    return { name, bytes: new Uint8Array(Buffer.from(base64, "base64")) };
  }
  return {
    run,
    sees,
    seesButton: placeOf,
    click,
    /** Presses on the mesh in the middle of the view and moves up by `pixels`. Gives the way to let go. */
    async holdMesh(pixels: number) {
      const { x: middle, y } = await run(middleOfView);
      // The bone is bowed, so the pointer looks for it across the view.
      let x = middle - 60;
      await eventually("the mesh under the pointer", async () => {
        x += 10;
        await mouse(moveTo({ x, y }), { type: "pause", duration: 200 });
        return run(() => !!document.querySelector(".probe"));
      });
      await mouse(DOWN, moveTo({ x: x + 3, y: y - 5 }), moveTo({ x: x + 3, y: y - pixels }));
      return () => mouse(UP);
    },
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
    nextDownload,
    download: (button: string) => click(button).then(nextDownload),
    faults: () => run(() => window.faults),
    screenshot: async () => Buffer.from(await send("TakeScreenshot", { full: false }), "base64"),
  };
}
