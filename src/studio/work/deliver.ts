import type { Written } from "../../io/contents.ts";
import { download } from "../kit/download.ts";
import { attempt, notify } from "../kit/notices.ts";
import { helper, type Tasks } from "./taskWorker.ts";

/** Has the helper worker write files, downloads them, and passes on what the writer had to say. */
export async function deliver(write: (tasks: Tasks) => Promise<Written>): Promise<void> {
  const { files = [], notes = [] } = (await attempt(() => helper.call(write))) ?? {};
  for (const { name, bytes } of files) download(name, bytes);
  if (notes.length) notify("warn", `${files.map(({ name }) => name).join(", ")}: ${notes.join(" ")}`);
}
