// The headers that say how the nodes and elements after them are laid out.
import { InputError } from "../../base/errors.ts";
import { LABELS, type Lines } from "./lines.ts";

/** One of a node's parameters. Versions count from 1. */
export interface Label {
  derivative: number;
  version: number;
}

interface FieldHeader {
  name: string;
  isCoordinate: boolean;
  components: number;
  /** Words to a value. An older file's element_xi says so itself, and has 0 here. */
  width: number;
  /** Call before using it as the geometry. It throws at what cannot be. */
  check: () => void;
}

export interface NodeField extends FieldHeader {
  /** Per component. */
  labels: Label[][];
}

/** A term of a coefficient. `node` and `scales` count from 1; `index` is an older file's way to name the parameter. */
export interface Term {
  node: number;
  label?: Label;
  index?: number;
  scales: number[];
}

export interface ElementField extends FieldHeader {
  /** Per component, as in "c.Hermite*c.Hermite". */
  bases: string[];
  /** Per component, the terms of each basis function. */
  maps: Term[][][];
}

const MOST_PER_NODE = 4096;
export const RESAMPLE = "Convert it to cubic Hermite or linear Lagrange elements in rectangular Cartesian coordinates.";

function readField(lines: Lines): FieldHeader {
  const [line, name, kind, count] = lines.expect(/^\d+\)\s*(.*?),\s*(\w+),.*#Components\s*=\s*(\d+).*/, "a field");
  const system = /(cylindrical polar|spherical polar|prolate spheroidal|oblate spheroidal)/.exec(line)?.[0];
  const components = lines.whole(count, 64);
  const hostDimension = /host mesh dimension\s*=\s*(\d)/.exec(line)?.[1];
  return {
    name,
    components,
    isCoordinate: kind === "coordinate",
    width: /element_xi/.test(line) ? (hostDimension ? 1 + Number(hostDimension) : 0) : 1,
    check(): void {
      if (system) throw new InputError(lines.file, `It uses ${system} coordinates, which are not supported.`, RESAMPLE);
      if (components < 2 || components > 3) lines.unsupported(`coordinates with ${components} components`, RESAMPLE);
    },
  };
}

function labelOf(lines: Lines, text: string): Label {
  const [, name, version = "1"] = /^([^(]*)(?:\((\d+)\))?$/.exec(text.trim()) ?? [];
  const derivative = LABELS.indexOf(name);
  if (derivative < 0) lines.unsupported(`the node parameter "${text.slice(0, 40)}"`, RESAMPLE);
  return { derivative, version: lines.whole(version, MOST_PER_NODE) };
}

function readNodeComponent(lines: Lines): Label[] {
  const [line] = lines.expect(/^.*#(Values|Derivatives)\s*=.*/, "a component");
  const listed = /#Values\s*=\s*(\d+)\s*\((.*)\)/.exec(line);
  if (listed) {
    // "d/ds1(2)" stands for two versions here.
    const labels = listed[2].split(",").flatMap((text) => {
      const { derivative, version } = labelOf(lines, text);
      return Array.from({ length: version }, (_, v) => ({ derivative, version: v + 1 }));
    });
    return labels.length === Number(listed[1]) ? labels : lines.damaged("the values do not match their count");
  }
  const [, count, names] = /#Derivatives\s*=\s*(\d+)\s*(?:\((.*?)\))?/.exec(line) ?? [];
  const named = names?.split(",").map((text) => labelOf(lines, text).derivative);
  const derivatives = [0, ...(named ?? Array.from({ length: lines.whole(count, 7) }, (_, d) => d + 1))];
  const versions = lines.whole(/#Versions\s*=\s*(\d+)/.exec(line)?.[1] ?? "1", MOST_PER_NODE);
  return Array.from({ length: versions }, (_, v) =>
    derivatives.map((derivative) => ({ derivative, version: v + 1 })),
  ).flat();
}

export function readNodeFields(lines: Lines, count: number): NodeField[] {
  return Array.from({ length: count }, () => {
    const field = readField(lines);
    return { ...field, labels: Array.from({ length: field.components }, () => readNodeComponent(lines)) };
  });
}

/** Functions that draw on the same nodes: "1+2. #Values=1", their labels, and their scale factors. */
function readRun(lines: Lines): Term[][] {
  const [, nodeList, count] = lines.expect(/^([\d+]+)\.\s*#Values\s*=\s*(\d+)/, "a node of the element");
  const nodes = nodeList.split("+").map((node) => lines.whole(node));
  const [, how, listed] = lines.expect(/^Value (labels|indices):(.*)/, "value labels");
  const values = listed.match(/\S+/g) ?? [];
  const scales = lines.accept(/^Scale factor indices:(.*)/)?.[1].match(/\S+/g) ?? [];
  if (values.length !== Number(count) || (scales.length && scales.length !== values.length))
    lines.damaged("the labels do not match their count");
  return values.map((value, f) => {
    if (value === "zero" || value === "0") return [];
    return value.split("+").map((text, t) => ({
      node: nodes[t] ?? 0,
      ...(how === "labels" ? { label: labelOf(lines, text) } : { index: lines.whole(text) }),
      scales: (scales[f]?.split("+")[t] ?? "0")
        .split("*")
        .map((index) => lines.whole(index))
        .filter((index) => index > 0),
    }));
  });
}

export function readElementFields(lines: Lines, count: number): ElementField[] {
  return Array.from({ length: count }, () => {
    const field: ElementField = { ...readField(lines), bases: [], maps: [] };
    for (let component = 0; component < field.components; component++) {
      const [, basis, modify, mapping] = lines.expect(/^\S+\.\s+(.*?),\s*(.*?),\s*([^.]*)/, "a basis");
      const map: Term[][] = [];
      if (mapping === "standard node based") {
        lines.expect(/^#Nodes\s*=/, "a count of nodes");
        while (/^[\d+]+\.\s*#Values/.test(lines.peek() ?? "")) map.push(...readRun(lines));
      } else if (field.isCoordinate || /node/.test(mapping)) {
        lines.unsupported(`a "${mapping}" field`, "Export it with standard node-based fields.");
      } else lines.accept(/^#xi/);
      field.bases.push(modify === "no modify" ? basis.replace(/\s/g, "") : `${basis}, ${modify}`);
      field.maps.push(map);
    }
    return field;
  });
}
