// What a feature may ask of the app, and through it of other features, which it may not import.
import { pickFiles } from "./files/readFiles.ts";
import type { Role } from "./files/roles.ts";

interface Shell {
  /** `role` is for files that were asked for by name. Otherwise the studio works out what each is. */
  openFiles(files: File[], role?: Role): Promise<void>;
  /** Shows a feature that has been given new inputs and, if `starts`, runs its job on them. */
  handOver(path: string, starts: boolean): Promise<void>;
}

let shell: Shell;

/** The app calls this before it shows anything. */
export function connectShell(app: Shell): void {
  shell = app;
}

export const handOver: Shell["handOver"] = (path, starts) => shell.handOver(path, starts);

export const openChosen = (files: File[]): Promise<void> => shell.openFiles(files);

export async function chooseFiles(role?: Role): Promise<void> {
  await shell.openFiles(await pickFiles(), role);
}
