import { chooseFiles } from "../app/files/openFiles.ts";
import { redo, undo } from "../work/projectStore.ts";
import { downloadProject } from "../work/storage.ts";

/** Whether the keys belong to a field that is being typed in. */
export const isTyping = ({ target }: KeyboardEvent): boolean =>
  target instanceof Element && target.matches("input:not([type]), select, textarea");

export function listenForShortcuts(): void {
  addEventListener("keydown", (event) => {
    if (!(event.ctrlKey || event.metaKey) || event.altKey) return;
    const history = isTyping(event) ? {} : { z: event.shiftKey ? redo : undo, y: redo };
    const actions: Record<string, (() => unknown) | undefined> = { ...history, o: chooseFiles, s: downloadProject };
    const action = actions[event.key.toLowerCase()];
    if (!action) return;
    event.preventDefault();
    action();
  });
}
