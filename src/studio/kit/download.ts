import type { Written } from "../../io/contents.ts";
import { helper, type Tasks } from "../work/taskWorker.ts";
import { attempt, notify } from "./notices.ts";

/** Long enough for any browser to have started reading the file. */
const KEEP_MS = 10_000;

export function download(name: string, content: Blob | Uint8Array): void {
  const blob =
    content instanceof Blob ? content : new Blob([content as BlobPart], { type: "application/octet-stream" });
  const href = URL.createObjectURL(blob);
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), KEEP_MS);
}

/** Has the helper worker write files, downloads them, and passes on what the writer had to say. */
export async function deliver(write: (tasks: Tasks) => Promise<Written>): Promise<void> {
  const { files = [], notes = [] } = (await attempt(() => helper.call(write))) ?? {};
  for (const { name, bytes } of files) download(name, bytes);
  if (notes.length) notify("warn", `${files.map(({ name }) => name).join(", ")}: ${notes.join(" ")}`);
}
