import { create, type StoreApi, type UseBoundStore } from "zustand";
import { attempt, dismiss, notify } from "../../kit/notices.ts";
import { helper, type Task } from "../taskWorker.ts";
import { askForLabels } from "./labelQuestion.ts";
import type { Opened } from "./opened.ts";
import { rememberSources } from "./sources.ts";

/** The names of the files that are being read. */
export const useReading: UseBoundStore<StoreApi<{ names?: string }>> = create(() => ({}));

/** Shows the browser's file picker. It gives no files if that is cancelled. */
export function pickFiles(kind: { webkitdirectory?: boolean } = {}): Promise<File[]> {
  const input = Object.assign(document.createElement("input"), { type: "file", multiple: true, ...kind });
  return new Promise((resolve) => {
    for (const type of ["change", "cancel"]) input.addEventListener(type, () => resolve([...(input.files ?? [])]));
    input.click();
  });
}

/** Reads what can be read, asks about label maps, and shows why the rest could not be. Undefined if that leaves nothing. */
export async function readFiles(files: File[]): Promise<Opened | undefined> {
  if (files.length === 0) return undefined;
  dismiss(({ tone }) => tone === "bad");
  const read = <Value>(task: Task<Value>): Promise<Value | undefined> => {
    useReading.setState({ names: files.map(({ name }) => name).join(", ") });
    return attempt(() => helper.call(task)).finally(() => useReading.setState({ names: undefined }));
  };
  const opened = await read((tasks) => tasks.readFiles(files));
  if (!opened) return undefined;
  if (opened.problems.length) notify("bad", opened.problems.join(" "));
  for (const map of opened.maps) {
    const groups = await askForLabels(map);
    const items = groups && (await read((tasks) => tasks.labelSurfaces(map, groups)));
    if (!items) return undefined;
    opened.items.push(...items);
  }
  rememberSources(opened.items, files);
  return opened.items.length || opened.project || opened.warp ? opened : undefined;
}
