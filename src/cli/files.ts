import {
  accessSync,
  appendFileSync,
  constants,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { InputError } from "../base/errors.ts";
import { checkBytes, LIMITS } from "../base/limits.ts";
import { sameValues } from "../io/bytes/lists.ts";
import {
  type Companions,
  type Contents,
  type NamedBytes,
  readFile,
  readLandmarks,
  readMesh,
  readSurface,
} from "../io/read.ts";
import { checkWritable, type OutputKind } from "../io/write.ts";

const CAUSES: Record<string, string> = {
  ENOENT: "there is no such file or folder",
  ENOTDIR: "part of its path is not a folder",
  EEXIST: "part of its path is not a folder",
  EACCES: "permission is denied",
  EPERM: "permission is denied",
  EROFS: "the disk is read-only",
  ENOSPC: "the disk is full",
};

/** Restates what the system refuses as something a user can act on. */
export function onDisk<Result>(path: string, verb: "read" | "written", action: () => Result): Result {
  try {
    return action();
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (!code) throw error;
    throw new InputError(
      path,
      `It cannot be ${verb}: ${CAUSES[code] ?? `the system says ${code}`}.`,
      "Check the path.",
    );
  }
}

export const isFolder = (path: string): boolean => existsSync(path) && statSync(path).isDirectory();

function refuseFolder(path: string): void {
  if (isFolder(path)) throw new InputError(path, "It is a folder.", "Name a file.");
}

/** One spelling for a file, through links and whatever the letter case on a disk that ignores it. */
export function realPath(path: string): string {
  if (existsSync(path)) return realpathSync.native(path);
  const full = resolve(path);
  return dirname(full) === full ? full : join(realPath(dirname(full)), basename(full));
}

/** Each file that this command reads, with the file that the user named for it: itself, or the one that needs it. */
const inputs = new Map<string, string>();

/** Call it before a command, so that the files of an earlier one in this process do not count. */
export const forgetInputs = (): void => inputs.clear();

/** Loading does this by itself. Call it for a file that is read later, or in another thread. */
export function protectInput(path: string, namedPath: string = path): void {
  inputs.set(realPath(path), realPath(namedPath));
}

export const isInput = (path: string): boolean => inputs.has(realPath(path));

let onLoad: ((path: string, bytes: Uint8Array) => void) | undefined;

/** Runs `load`, and tells `listener` of each file that it reads, includes and other companions too. */
export function watchLoads<Result>(listener: typeof onLoad, load: () => Result): Result {
  onLoad = listener;
  try {
    return load();
  } finally {
    onLoad = undefined;
  }
}

/** `namedPath` is the file that the user named, where `path` is one of its companions. */
export function loadBytes(path: string, namedPath: string = path, mostBytes: number = LIMITS.byte): NamedBytes {
  return onDisk(path, "read", () => {
    refuseFolder(path);
    checkBytes(path, statSync(path).size, mostBytes);
    const bytes = readFileSync(path);
    protectInput(path, namedPath);
    onLoad?.(path, bytes);
    return { name: basename(path), bytes };
  });
}

/** The path as the disk spells it. Decks from Windows name their includes in any letter case. */
function inAnyCase(path: string): string {
  if (existsSync(path) || dirname(path) === path) return path;
  const folder = inAnyCase(dirname(path));
  const names = isFolder(folder) ? onDisk(folder, "read", () => readdirSync(folder)) : [];
  return join(folder, names.find((name) => name.toLowerCase() === basename(path).toLowerCase()) ?? basename(path));
}

export function companionsOf(path: string, mostBytes?: number): Companions {
  return (name) => {
    const other = inAnyCase(resolve(dirname(path), name));
    return existsSync(other) && statSync(other).isFile() ? loadBytes(other, path, mostBytes).bytes : undefined;
  };
}

export const loadFile = (path: string): Contents => readFile(loadBytes(path), companionsOf(path));

export const loadMesh = (path: string): ReturnType<typeof readMesh> => readMesh(loadBytes(path), companionsOf(path));

export const loadSurface = (path: string, labels?: string[]): ReturnType<typeof readSurface> =>
  readSurface(loadBytes(path), companionsOf(path), labels);

export const loadLandmarks = (path: string): ReturnType<typeof readLandmarks> =>
  readLandmarks(loadBytes(path), companionsOf(path));

/** Throws if `outPath` could not be written or, given a `kind`, names no format for it. It changes nothing on disk. */
export function checkOutput(outPath: string, kind?: OutputKind): void {
  if (kind) checkWritable(outPath, kind);
  refuseFolder(outPath);
  let folder = dirname(resolve(outPath));
  while (!existsSync(folder)) folder = dirname(folder);
  if (!isFolder(folder)) throw new InputError(outPath, `It cannot be written: ${CAUSES.ENOTDIR}.`, "Check the path.");
  onDisk(outPath, "written", () => accessSync(folder, constants.W_OK));
}

/** Throws if two of a command's outputs are one file. */
export function checkDistinct(...outPaths: (string | undefined)[]): void {
  const paths = outPaths.flatMap((path) => (path ? [realPath(path)] : []));
  const twice = paths.find((path, i) => paths.indexOf(path) < i);
  if (twice) throw new InputError(twice, "Two outputs would go to one file.", "Give each its own name.");
}

/** A file too large to hold comes in pieces. */
type Saved = NamedBytes | { name: string; pieces: Iterable<Uint8Array> };

function writeWhole(path: string, file: Saved): void {
  writeFileSync(path, "bytes" in file ? file.bytes : "");
  if ("pieces" in file) for (const piece of file.pieces) appendFileSync(path, piece);
}

/** What `saveOutputs` leaves behind if it is killed. */
export const isDraft = (name: string): boolean => /^\..+\.\d+\.part$/s.test(name);

/** Files for one folder. `namedPath` is the one among them that the user gave as an output, if there is one. */
interface Batch {
  folder: string;
  files: Saved[];
  namedPath?: string;
}

/**
 * An input may be replaced only if the user named it as the output. A pair that is named as both input and output
 * is replaced as a whole. Writing the bytes that a file already has loses nothing.
 */
function refuseLosingInput(path: string, file: Saved, namedPath: string | undefined): void {
  const readFor = inputs.get(realPath(path));
  if (!readFor || (namedPath && [realPath(path), readFor].includes(realPath(namedPath)))) return;
  if ("bytes" in file && sameValues(readFileSync(path), file.bytes)) return;
  const cause = `It is an input, and writing ${namedPath ?? "the results"} would overwrite it.`;
  throw new InputError(path, cause, "Give the output another name or folder.");
}

/** Every command writes through here. All is checked and drafted before any file takes its name. */
function saveBatches(batches: Batch[]): string[] {
  const planned = batches.flatMap(({ folder, files, namedPath }) =>
    files.map((file) => {
      const name = basename(file.name);
      return { file, namedPath, path: join(folder, name), draft: join(folder, `.${name}.${process.pid}.part`) };
    }),
  );
  const paths = planned.map(({ path }) => path);
  checkDistinct(...paths);
  for (const { path, file, namedPath } of planned) {
    checkOutput(path);
    refuseLosingInput(path, file, namedPath);
  }
  try {
    for (const { path, draft, file } of planned)
      onDisk(path, "written", () => {
        mkdirSync(dirname(path), { recursive: true });
        writeWhole(draft, file);
      });
    for (const { path, draft } of planned) onDisk(path, "written", () => renameSync(draft, path));
  } finally {
    for (const { draft } of planned) if (existsSync(draft)) rmSync(draft);
  }
  return paths;
}

/** Writes the files of each output that the user named into that output's folder: all, or none. Returns their paths. */
export const saveOutputs = (outputs: [outPath: string, written: { files: Saved[] }][]): string[] =>
  saveBatches(outputs.map(([namedPath, { files }]) => ({ folder: dirname(namedPath), files, namedPath })));

/** For a command with one output. */
export const saveFiles = (outPath: string, files: Saved[]): string[] => saveOutputs([[outPath, { files }]]);

/** For files whose names the user did not choose, and which may therefore replace no input. */
export const saveInFolder = (folder: string, files: Saved[]): string[] => saveBatches([{ folder, files }]);
