import { bitOf } from "../../hermite/basis.ts";
import { type HermiteMesh, rowsOf } from "../../hermite/hermiteMesh.ts";
import { indicesWhere, type NamedSet } from "../../mesh/mesh.ts";
import { Output } from "../bytes/text.ts";
import type { Written } from "../contents.ts";
import { extensionOf, stemOf } from "../fileNames.ts";
import { checkFinite } from "../limits.ts";
import { LABELS } from "./lines.ts";
import { DEPTH_GROUP, slotsInFile } from "./readEx.ts";

const START = ["EX Version: 2", "Region: /"];
const fieldLine = (name: string): string => `1) ${name}, coordinate, rectangular cartesian, real, #Components=3`;
const withVersion = (derivative: number, version: number): string =>
  LABELS[derivative] + (version > 1 ? `(${version})` : "");

/** Lines that are written only when they differ from the last ones, as headers are. */
function onChange(out: Output): (lines: string[]) => void {
  let last = "";
  return (lines) => {
    if (lines.join() !== last) out.line(...lines);
    last = lines.join();
  };
}

/** Per node, its parameters by derivative and then by version. */
function parametersByNode({ nodeIds, parameterNode, parameterDerivative }: HermiteMesh): number[][][] {
  const byNode = Array.from(nodeIds, () => LABELS.map((): number[] => []));
  for (const [p, node] of parameterNode.entries()) byNode[node][parameterDerivative[p]].push(p);
  return byNode;
}

function writeNodes(out: Output, mesh: HermiteMesh): void {
  const header = onChange(out);
  out.line("!#nodeset nodes");
  parametersByNode(mesh).forEach((byDerivative, node) => {
    const parameters = byDerivative.flat();
    const labels = byDerivative.flatMap(({ length }, derivative) => (length ? [withVersion(derivative, length)] : []));
    const components = [..."xyz"].map((axis) => ` ${axis}. #Values=${parameters.length} (${labels.join()})`);
    header(["Shape. Dimension=0", "#Fields=1", fieldLine("coordinates"), ...components]);
    out.line(`Node: ${mesh.nodeIds[node]}`);
    for (let k = 0; k < 3; k++) out.line(` ${parameters.map((p) => mesh.values[3 * p + k]).join(" ")}`);
  });
}

const meshLine = ({ dimension }: HermiteMesh): string =>
  `!#mesh mesh${dimension}d, dimension=${dimension}, nodeset=nodes`;
const shapeLine = ({ dimension }: HermiteMesh): string =>
  `Shape. Dimension=${dimension}, ${new Array(dimension).fill("line").join("*")}`;

function writeElements(out: Output, mesh: HermiteMesh): void {
  const { dimension, cubic, parameterNode, parameterDerivative } = mesh;
  const byNode = parametersByNode(mesh);
  const labelOf = (p: number): string =>
    withVersion(parameterDerivative[p], byNode[parameterNode[p]][parameterDerivative[p]].indexOf(p) + 1);
  const basis = Array.from({ length: dimension }, (_, axis) => (bitOf(cubic, axis) ? "c.Hermite" : "l.Lagrange"));
  const slots = slotsInFile(dimension, cubic);
  const header = onChange(out);
  out.line(meshLine(mesh));
  mesh.elementIds.forEach((id, e) => {
    const all = rowsOf(mesh, e);
    const rows = slots.map((slot) => all[slot]);
    const nodes = [...new Set(rows.flat().map(([p]) => parameterNode[p]))];
    const scales = rows.flat().flatMap(([, weight]) => (weight === 1 ? [] : [weight]));
    // Functions in a row that draw on the same nodes make one run, within a corner.
    const runs: { from: string; labels: string[]; indices: string[] }[] = [];
    let scale = 0;
    rows.forEach((row, f) => {
      const from = row.map(([p]) => nodes.indexOf(parameterNode[p]) + 1).join("+") || "0";
      if (runs.at(-1)?.from !== from || f % (rows.length >> dimension) === 0)
        runs.push({ from, labels: [], indices: [] });
      runs.at(-1)?.labels.push(row.map(([p]) => labelOf(p)).join("+") || "zero");
      runs.at(-1)?.indices.push(row.map(([, weight]) => (weight === 1 ? 0 : ++scale)).join("+") || "0");
    });
    const isScaled = scales.length > 0;
    const map = runs.flatMap(({ from, labels, indices }) => [
      `  ${from}. #Values=${labels.length}`,
      `   Value labels: ${labels.join(" ")}`,
      ...(isScaled ? [`   Scale factor indices: ${indices.join(" ")}`] : []),
    ]);
    header([
      shapeLine(mesh),
      `#Scale factor sets=${Number(isScaled)}`,
      ...(isScaled
        ? [`  scaling1, #Scale factors=${scales.length}, identifiers="element_general(${scales.map(() => 0).join()})"`]
        : []),
      `#Nodes=${nodes.length}`,
      "#Fields=1",
      fieldLine("coordinates"),
      ...[..."xyz"].flatMap((axis) => [
        ` ${axis}. ${basis.join("*")}, no modify, standard node based.${isScaled ? " scale factor set=scaling1" : ""}`,
        `  #Nodes=${nodes.length}`,
        ...map,
      ]),
    ]);
    out.line(`Element: ${id}`, " Nodes:", ` ${nodes.map((node) => mesh.nodeIds[node]).join(" ")}`);
    if (isScaled) out.line(" Scale factors:", ` ${scales.join(" ")}`);
  });
}

function writeGroups(out: Output, sets: NamedSet[], header: string[], member: (index: number) => string): void {
  for (const { name, members } of sets) {
    out.line(` Group name: ${name.replace(/\s+/g, " ")}`, ...header, "#Fields=0");
    for (const index of members) out.line(member(index));
  }
}

/** One .exf, or an .exnode and an .exelem if the name ends in either. Numbers read back exactly. */
export function writeEx(mesh: HermiteMesh, fileName: string): Written {
  checkFinite(mesh.name, mesh.values);
  const isPair = /^\.ex(node|elem)$/.test(extensionOf(fileName));
  const nodes = new Output();
  const elements = isPair ? new Output() : nodes;
  for (const out of new Set([nodes, elements])) out.line(...START);
  writeNodes(nodes, mesh);
  writeElements(elements, mesh);
  writeGroups(nodes, mesh.nodeSets, ["!#nodeset nodes", "Shape. Dimension=0"], (node) => `Node: ${mesh.nodeIds[node]}`);
  const levels = [...new Set(mesh.depths)].filter(Boolean).map((depth) => ({
    name: DEPTH_GROUP + depth,
    members: indicesWhere(mesh.depths.map((own) => Number(own === depth))),
  }));
  const header = [meshLine(mesh), shapeLine(mesh), "#Scale factor sets=0", "#Nodes=0"];
  writeGroups(elements, [...mesh.elementSets, ...levels], header, (e) => `Element: ${mesh.elementIds[e]}`);
  const names = isPair ? [".exnode", ".exelem"].map((extension) => stemOf(fileName) + extension) : [fileName];
  return { files: names.map((name, i) => ({ name, bytes: [nodes, elements][i].bytes() })), notes: [] };
}

/** `points` (3 each) as data points, numbered from 1. */
export function writeExData(points: Float64Array, fileName: string): Written {
  checkFinite(fileName, points);
  const out = new Output();
  out.line(...START, "!#nodeset datapoints", "Shape. Dimension=0", "#Fields=1", fieldLine("data_coordinates"));
  for (const axis of "xyz") out.line(` ${axis}. #Values=1 (value)`);
  for (let at = 0; at < points.length; at += 3)
    out.line(`Node: ${at / 3 + 1}`, ` ${points.subarray(at, at + 3).join(" ")}`);
  return { files: [{ name: fileName, bytes: out.bytes() }], notes: [] };
}
