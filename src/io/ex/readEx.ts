import { InputError } from "../../base/errors.ts";
import { counted } from "../../base/words.ts";
import { power } from "../../geometry/portable.ts";
import { slotOf } from "../../hermite/basis.ts";
import { MOST_ELEMENTS } from "../../hermite/fromCells.ts";
import { combineRows, type HermiteMesh, packRows, type Row } from "../../hermite/hermiteMesh.ts";
import { DEEPEST } from "../../hermite/refine.ts";
import { indicesWhere, type NamedSet } from "../../mesh/mesh.ts";
import type { Landmarks } from "../../mesh/surface.ts";
import { withoutGzip } from "../bytes/archives.ts";
import { decodeText, plainText } from "../bytes/text.ts";
import type { Companions, NamedBytes } from "../contents.ts";
import { baseName, extensionOf, stemOf } from "../fileNames.ts";
import { EXPORT_AGAIN } from "../limits.ts";
import { type ElementField, type Label, RESAMPLE } from "./headers.ts";
import { LABELS } from "./lines.ts";
import { type ExElement, type ExModel, type NodeValues, parseEx } from "./parse.ts";

export type ExContents = { notes: string[] } & (
  | { kind: "hermite"; hermite: HermiteMesh }
  | { kind: "landmarks"; landmarks: Landmarks }
);

/** The format has no word for how often an element was halved, so groups of this name and a number say it. */
export const DEPTH_GROUP = "refinement_level_";

const hasExName = (name: string): boolean => /^\.ex(f|2|node|elem|data)$/.test(extensionOf(name));

export const isExFile = ({ name, bytes }: NamedBytes): boolean =>
  hasExName(name) ||
  /^\s*(!.*\s+)*(EX Version|Region|Group name)\s*:/.test(decodeText(plainText(bytes.subarray(0, 256))));

const sameLabel = (a: Label, b: Label): boolean => a.derivative === b.derivative && a.version === b.version;

/** What a component does not have is zero, and a version that it lacks is its first. */
const vectorOf = ({ labels, values }: NodeValues, label: Label): number[] =>
  [0, 1, 2].map((k) => {
    const valueAt = (wanted: Label): number | undefined =>
      values[k]?.[labels[k].findIndex((l) => sameLabel(l, wanted))];
    return valueAt(label) ?? valueAt({ ...label, version: 1 }) ?? 0;
  });

function pointsOf(name: string, { nodesets }: ExModel): ExContents {
  const fields = [...(nodesets.get("datapoints") ?? nodesets.get("nodes") ?? [])];
  const [largest, ...others] = fields.sort(([, a], [, b]) => b.size - a.size);
  if (!largest) throw new InputError(name, "It holds no points and no elements with coordinates.", EXPORT_AGAIN);
  const nodes = [...largest[1].values()];
  for (const node of nodes) node.check();
  const positions = Float64Array.from(nodes.flatMap((node) => vectorOf(node, { derivative: 0, version: 1 })));
  return {
    kind: "landmarks",
    landmarks: { name, names: Array.from(largest[1].keys(), String), positions },
    notes: others.map(([field, { size }]) => `The field ${field}, with ${counted(size, "point")}, was left out.`),
  };
}

/** The directions that are cubic, as bits. */
function cubicOf(file: string, { id, shape }: ExElement, field: ElementField, dimension: number): number {
  const refuse = (feature: string): never => {
    throw new InputError(file, `Element ${id} uses ${feature}, which is not supported.`, RESAMPLE);
  };
  field.check();
  if (/simplex|polygon/.test(shape)) refuse(`the shape ${shape}`);
  const factors = field.bases[0].split("*");
  if (factors.length !== dimension || factors.some((factor) => factor !== "c.Hermite" && factor !== "l.Lagrange"))
    refuse(`the basis ${field.bases[0]}`);
  if (field.bases.some((basis) => basis !== field.bases[0])) refuse("another basis for each coordinate");
  return factors.reduce((bits, factor, axis) => bits | (Number(factor === "c.Hermite") << axis), 0);
}

/** The slots of an element's basis functions, in the order of the file. */
export function slotsInFile(dimension: number, cubic: number): number[] {
  const corners = Array.from({ length: power(2, dimension) }, (_, corner) => corner);
  return corners.flatMap((corner) => corners.filter((d) => !(d & ~cubic)).map((d) => slotOf(corner, d)));
}

function setsOf({ groups }: ExModel, kind: string | number, ids: number[]): NamedSet[] {
  return [...groups]
    .map(([name, byKind]) => {
      const ranges = byKind.get(kind) ?? [];
      return { name, members: indicesWhere(ids.map((id) => Number(ranges.some(([a, b]) => a <= id && id <= b)))) };
    })
    .filter(({ members }) => members.length > 0);
}

function meshOf(name: string, model: ExModel, dimension: number): ExContents {
  const elements = model.elements[dimension];
  const fail = (problem: string, remedy: string = EXPORT_AGAIN): never => {
    throw new InputError(name, problem, remedy);
  };
  if (elements.length > MOST_ELEMENTS)
    fail(`It has ${counted(elements.length, "element")}; the limit is ${MOST_ELEMENTS}.`, "Export part of it.");
  const fieldNames = new Set(elements.flatMap(({ fields }) => fields.map((field) => field.name)));
  const fieldName = fieldNames.has("coordinates") ? "coordinates" : [...fieldNames][0];
  const nodes =
    model.nodesets.get("nodes")?.get(fieldName) ??
    fail("It has elements, but no nodes.", "Put the .exnode file of the same name beside it.");
  const parameters: { node: number; label: Label; value: number[] }[] = [];
  const indexOf = new Map<string, number>();
  const keyOf = (id: number, { derivative, version }: Label): string => `${id} ${derivative} ${version}`;
  [...nodes].forEach(([id, given], node) => {
    for (const label of given.labels.flat()) {
      if (indexOf.has(keyOf(id, label))) continue;
      indexOf.set(keyOf(id, label), parameters.push({ node, label, value: vectorOf(given, label) }) - 1);
    }
  });

  let cubic: number | undefined;
  const rows = elements.map((element) => {
    const about = `Element ${element.id}`;
    const field = element.fields.find((one) => one.name === fieldName) ?? fail(`${about} has no field ${fieldName}.`);
    const own = cubicOf(name, element, field, dimension);
    cubic ??= own;
    if (own !== cubic) fail("Its elements have several bases, which is not supported.", RESAMPLE);
    const slots = slotsInFile(dimension, own);
    const [first, ...rest] = field.maps.map((map, component) => {
      if (map.length !== slots.length) fail(`${about} has ${map.length} values, and its basis needs ${slots.length}.`);
      return map.map((terms): Row => {
        const row = terms.map(({ node, label, index = 0, scales }): Row[number] => {
          const id = element.nodes[node - 1];
          const given = nodes.get(id) ?? fail(`${about} uses node ${id ?? node}, which is not defined.`);
          const wanted = label ?? given.labels[component]?.[index - 1] ?? fail(`Node ${id} has no value ${index}.`);
          const parameter = indexOf.get(keyOf(id, wanted));
          const weight = scales.reduce((product, scale) => product * element.scales[scale - 1], 1);
          if (!(Math.abs(weight) < 1e100)) fail(`${about} lacks some of its scale factors.`);
          return [
            parameter ?? fail(`Node ${id} has no version ${wanted.version} of ${LABELS[wanted.derivative]}.`),
            weight,
          ];
        });
        return combineRows([row], [1]);
      });
    });
    if (rest.some((other) => JSON.stringify(other) !== JSON.stringify(first)))
      fail(
        `${about} maps each coordinate in its own way, which is not supported.`,
        "Give x, y and z the same versions.",
      );
    return Array.from({ length: power(4, dimension) }, (_, slot) => first[slots.indexOf(slot)] ?? []);
  });

  const elementIds = elements.map(({ id }) => id);
  const groups = setsOf(model, dimension, elementIds);
  const depths = new Uint8Array(elements.length);
  for (let depth = 1; depth <= DEEPEST; depth++)
    for (const e of groups.find((group) => group.name === DEPTH_GROUP + depth)?.members ?? []) depths[e] = depth;
  const leftOut = [...fieldNames, ...model.otherFields].filter((field) => field !== fieldName);
  const hasFaceGroups = [...model.groups.values()].some((byKind) => byKind.has(dimension - 1));
  return {
    kind: "hermite",
    hermite: {
      name,
      dimension,
      cubic: cubic ?? 0,
      nodeIds: Int32Array.from(nodes.keys()),
      values: Float64Array.from(parameters.flatMap(({ value }) => value)),
      parameterNode: Uint32Array.from(parameters, ({ node }) => node),
      parameterDerivative: Uint8Array.from(parameters, ({ label }) => label.derivative),
      elementIds: Int32Array.from(elementIds),
      depths,
      ...packRows(rows, cubic ?? 0),
      nodeSets: setsOf(model, "nodes", [...nodes.keys()]),
      elementSets: groups.filter((group) => !group.name.startsWith(DEPTH_GROUP)),
    },
    notes: [
      ...(leftOut.length ? [`Only the field ${fieldName} was read, not ${leftOut.join(", ")}.`] : []),
      ...(hasFaceGroups ? ["Its groups keep their nodes and elements, but not their faces and lines."] : []),
    ],
  };
}

/** A mesh if there are elements, or else points. An .exnode and an .exelem of one name are read together. */
export function readEx(file: NamedBytes, companions: Companions = () => undefined): ExContents {
  const isPaired = /^\.ex(node|elem)$/.test(extensionOf(file.name));
  const parts = [".exnode", ".exelem"].flatMap((extension) => {
    const name = baseName(stemOf(file.name)) + extension;
    if (extensionOf(file.name) === extension) return [{ name, bytes: file.bytes }];
    const bytes = isPaired && (companions(name) ?? companions(`${name}.gz`));
    return bytes ? [withoutGzip({ name, bytes })] : [];
  });
  const model = parseEx(isPaired ? parts : [file]);
  const dimension = model.elements.findLastIndex((elements) => elements.length > 0);
  if (dimension === 1)
    throw new InputError(
      file.name,
      "It has only line elements, which are not supported.",
      "Give a surface or a volume.",
    );
  return dimension < 0 ? pointsOf(file.name, model) : meshOf(file.name, model, dimension);
}
