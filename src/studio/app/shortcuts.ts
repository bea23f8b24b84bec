import { isTyping } from "../kit/typing.ts";
import { redo, undo } from "../work/projectStore.ts";
import { chooseFiles } from "../work/shell.ts";
import { downloadProject } from "../work/storage.ts";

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
