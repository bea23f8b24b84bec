import { counted } from "../../base/words.ts";
import { stemOf } from "../../io/fileNames.ts";

export interface Patient {
  file: string;
  /** The start of its mesh's file name. No two patients share it, in any letter case. */
  name: string;
}

const HIDDEN = /^(\.|~\$|(thumbs\.db|desktop\.ini)$)/i;
/** Documents, pictures and landmarks, which lie about in any folder of scans. */
const NO_SURFACE =
  /^(readme|licen[cs]e)(\.txt)?$|\.(md|pdf|html?|docx?|xlsx?|png|jpe?g|log|mtl|mrml|json|fcsv|pp|warp|atlasmorph)$/i;
/** The second file of a pair, and the ending of the first. */
const PAIRS: [RegExp, string][] = [
  [/\.elem?(\.gz)?$/i, ".node"],
  [/\.raw(\.gz)?$/i, ".nhdr"],
  [/\.z?raw(\.gz)?$/i, ".mhd"],
  [/\.bin$/i, ".gltf"],
];
const MOST_NAMED = 5;

/** Without any of the endings of "femur.seg.nrrd" or "femur.nii.gz". */
const patientStem = (file: string): string => stemOf(file.replace(/\.gz$/i, "")).replace(/(?<=.)\.seg$/i, "");

export const someNames = (names: string[]): string =>
  names.slice(0, MOST_NAMED).join(", ") + (names.length > MOST_NAMED ? ` and ${names.length - MOST_NAMED} more` : "");

/** The patients among the names in one folder, in an order that is the same on every machine. */
export function listPatients(fileNames: string[]): { patients: Patient[]; notes: string[] } {
  const visible = fileNames.filter((file) => !HIDDEN.test(file)).sort();
  const present = new Set(visible.map((file) => file.toLowerCase().replace(/\.gz$/, "")));
  const isSecond = (file: string): boolean =>
    PAIRS.some(([second, first]) => second.test(file) && present.has(file.replace(second, first).toLowerCase()));
  const skipped = visible.filter((file) => NO_SURFACE.test(file));
  const patients = visible
    .filter((file) => !NO_SURFACE.test(file) && !isSecond(file))
    .map((file) => ({ file, name: patientStem(file) }));

  // Files with one stem keep their whole names, and then a number. Some disks do not tell letter cases apart.
  const renamed = new Set<string>();
  for (const rename of [({ file }: Patient) => file, ({ file }: Patient, i: number) => `${file}-${i + 1}`]) {
    const uses = new Map<string, number>();
    for (const { name } of patients) uses.set(name.toLowerCase(), (uses.get(name.toLowerCase()) ?? 0) + 1);
    patients.forEach((patient, i) => {
      if (uses.get(patient.name.toLowerCase()) === 1) return;
      patient.name = rename(patient, i);
      renamed.add(patient.file);
    });
  }
  const notes = [
    skipped.length > 0 && `Left out, as holding no surface: ${someNames(skipped)}.`,
    renamed.size > 0 &&
      `${counted(renamed.size, "file")} share a stem, so their meshes keep the whole name: ${someNames([...renamed])}.`,
  ];
  return { patients, notes: notes.filter((note) => note !== false) };
}

/** Shard `index` of `count`. Any `count` indices in a row, from 0 or from 1, cover every patient once. */
export const shardOf = <Item>(items: Item[], index: number, count: number): Item[] =>
  items.filter((_, i) => (i + 1) % count === index % count);
