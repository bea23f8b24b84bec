// A project file is a zip: one JSON text, in which each typed array is replaced by the name of an entry with its bytes.
import { type Zippable, zipSync } from "fflate";
import { InputError } from "../base/errors.ts";
import { isZip, unzip } from "../io/bytes/archives.ts";
import { bytesOf } from "../io/bytes/binary.ts";
import { decodeText, encodeText } from "../io/bytes/text.ts";
import type { NamedBytes } from "../io/contents.ts";
import type { Project } from "./project.ts";
import { projectFault } from "./projectSchema.ts";

/** Raise it when old code would misread a new file, and keep reading every earlier one. */
export const PROJECT_VERSION = 1;

const INDEX = "atlasmorph-project.json";
/** Where a zip holds the name of its first entry. */
const FIRST_NAME_AT = 30;
/** A fixed date, so that one project always gives the same bytes. */
const DATE = "2000-01-01T12:00:00";

const ARRAY_TYPES = new Map(
  [Uint8Array, Int8Array, Uint16Array, Int16Array, Uint32Array, Int32Array, Float32Array, Float64Array].map(
    (type): [string, new (buffer: ArrayBuffer) => ArrayBufferView] => [type.name, type],
  ),
);

export const isProjectFile = (bytes: Uint8Array): boolean =>
  isZip(bytes) && decodeText(bytes.subarray(FIRST_NAME_AT, FIRST_NAME_AT + INDEX.length)) === INDEX;

export function writeProject(project: Project, compress: boolean = true): Uint8Array {
  const entryOf = new Map<ArrayBufferView, string>();
  function replace(this: Record<string, unknown>, key: string, value: unknown): unknown {
    // Not `value`: a Node Buffer has been through its own toJSON by now.
    const held = this[key];
    if (typeof held === "number" && !Number.isFinite(held)) return { $number: String(held) };
    if (held instanceof Map) return { $map: [...held] };
    if (!ArrayBuffer.isView(held)) return value;
    const type = (held as Uint8Array)[Symbol.toStringTag];
    if (!entryOf.has(held)) entryOf.set(held, `arrays/${entryOf.size}.${type}`);
    return { $array: entryOf.get(held) };
  }
  const entries: Zippable = { [INDEX]: encodeText(JSON.stringify({ version: PROJECT_VERSION, project }, replace)) };
  for (const [array, name] of entryOf) entries[name] = bytesOf(array);
  return zipSync(entries, { level: compress ? 3 : 0, mtime: DATE });
}

function parse(entries: NamedBytes[]): { version: unknown; project: Project } {
  const arrays = new Map<string, ArrayBufferView>();
  for (const { name, bytes } of entries) {
    const Type = ARRAY_TYPES.get(name.slice(name.lastIndexOf(".") + 1));
    if (Type) arrays.set(name, new Type(new Uint8Array(bytes).buffer));
  }
  const text = decodeText(entries.find(({ name }) => name === INDEX)?.bytes ?? new Uint8Array());
  return JSON.parse(text, (_, value) => {
    if (value?.$number) return Number(value.$number);
    if (value?.$map) return new Map(value.$map);
    if (value?.$array && !arrays.has(value.$array)) throw new Error(`${value.$array} is missing`);
    return value?.$array ? arrays.get(value.$array) : value;
  });
}

export function readProject(file: NamedBytes): Project {
  if (!isProjectFile(file.bytes)) throw new InputError(file.name, "It is not a project.", "Open an .atlasmorph file.");
  const entries = unzip(file);
  let fault: string | undefined;
  try {
    const { version, project } = parse(entries);
    if (typeof version === "number" && version > PROJECT_VERSION) {
      throw new InputError(
        file.name,
        `It is a version ${version} project, from a newer atlasmorph.`,
        "Update the studio.",
      );
    }
    fault = version === PROJECT_VERSION ? projectFault(project) : "it has no version";
    if (!fault) return project;
  } catch (error) {
    if (error instanceof InputError) throw error;
    fault = "part of it is missing or garbled";
  }
  throw new InputError(file.name, `The project is damaged: ${fault}.`, "Open another copy of it.");
}
