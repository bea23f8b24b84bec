import type { NamedBytes } from "../contents.ts";
import { type ElementField, type Label, type NodeField, readElementFields, readNodeFields } from "./headers.ts";
import { Lines } from "./lines.ts";

/** A coordinate field at one node. */
export interface NodeValues {
  /** Per component. */
  labels: Label[][];
  values: number[][];
  check: () => void;
}

export interface ExElement {
  id: number;
  shape: string;
  /** Its coordinate fields. */
  fields: ElementField[];
  nodes: number[];
  scales: number[];
}

/** Members are pairs of a first and a last id. */
export type Ranges = [first: number, last: number][];

/** What EX files hold, before it is made a mesh or points. */
export interface ExModel {
  /** By node set ("nodes" or "datapoints"), then by coordinate field, then by id. */
  nodesets: Map<string, Map<string, Map<number, NodeValues>>>;
  /** By dimension, those with coordinates. */
  elements: ExElement[][];
  /** By name, then by node set or dimension. */
  groups: Map<string, Map<string | number, Ranges>>;
  otherFields: Set<string>;
}

interface Header {
  dimension: number;
  shape: string;

  nodeFields: NodeField[];
  elementFields: ElementField[];
}

const headerOf = (dimension: number, shape: string = ""): Header => ({
  dimension,
  shape,

  nodeFields: [],
  elementFields: [],
});

function entryOf<Key, Value>(map: Map<Key, Value>, key: Key, empty: Value): Value {
  if (!map.has(key)) map.set(key, empty);
  return map.get(key) as Value;
}

/** Reads versions 1 to 3 of the format into a model, which may already hold the nodes of another file. */
class Parser {
  private readonly lines: Lines;
  private readonly model: ExModel;
  private readonly templates = new Map<string, Header>();
  private header = headerOf(0);
  /** The template that the header being read belongs to. */
  private defining: string | undefined;
  private nodeset = "nodes";
  private group: string | undefined;
  private region = "/";
  private usedRegion: string | undefined;

  constructor(file: NamedBytes, model: ExModel) {
    this.lines = new Lines(file);
    this.model = model;
  }

  parse(): void {
    const { lines } = this;
    const statements: [RegExp, (...parts: string[]) => unknown][] = [
      [/^Node:\s*(\S+)(.*)/, (id, rest) => this.readNode(lines.whole(id), rest)],
      [/^Element:(.*)/, (ids) => this.readElement(ids)],
      [
        /^EX Version:\s*(\d+)/,
        (n) => Number(n) > 3 && lines.unsupported(`version ${n} of the format`, "Save it as version 3."),
      ],
      [/^Region:\s*(.*)/, (region) => this.enter(region, undefined)],
      [/^Group name\s*:\s*(.*)/, (group) => this.enter(this.region, group.replace(/^"(.*)"$/, "$1"))],
      [/^!#nodeset\s+(\w+)/, (nodeset) => this.select(nodeset, 0)],
      [/^!#mesh\s.*?dimension=(\d)/, (dimension) => this.select(this.nodeset, lines.whole(dimension, 3))],
      [/^Define (node|element) template:\s*(.*)/, (kind, name) => this.define(kind + name)],
      [/^(Node|Element) template:\s*(.*)/, (kind, name) => this.use(kind.toLowerCase() + name)],
      [/^(Node|Element) group:(.*)/, (_, rest) => this.readRanges(rest)],
      [/^Shape\.\s*Dimension\s*=\s*(\d),?\s*(.*)/, (n, shape) => this.update(headerOf(lines.whole(n, 3), shape))],
      [/^#Scale factor sets\s*=\s*(\d+)/, (count) => this.skipScaleSets(lines.whole(count, 64))],
      [/^#Nodes\s*=/, () => undefined],
      [/^#Fields\s*=\s*(\d+)/, (count) => this.readFields(lines.whole(count, 4096))],
      [
        /^(Define )?Time|^Values\s*:/i,
        () => lines.unsupported("fields that are indexed or vary in time", "Export one time alone."),
      ],
    ];
    while (lines.peek() !== undefined) {
      const [pattern = /$^/, act] = statements.find(([tried]) => tried.test(lines.peek() as string)) ?? [];
      const parts = lines.expect(pattern, "a line of the EX format");
      act?.(...parts.slice(1));
    }
  }

  private enter(region: string, group: string | undefined): void {
    this.region = region;
    this.group = group;
    this.select("nodes", 0);
  }

  private select(nodeset: string, dimension: number): void {
    this.nodeset = nodeset;
    this.defining = undefined;
    this.header = headerOf(dimension);
  }

  private define(name: string): void {
    this.defining = name;
    this.update(headerOf(this.header.dimension));
  }

  private use(name: string): void {
    this.defining = undefined;
    this.header = this.templates.get(name) ?? this.lines.damaged("that template was never defined");
  }

  private update(change: Partial<Header>): void {
    this.header = { ...this.header, ...change };
    if (this.defining) this.templates.set(this.defining, this.header);
  }

  /** Elements list their scale factors in one row, and maps count through all of it, so the sets do not matter. */
  private skipScaleSets(count: number): void {
    for (let set = 0; set < count; set++) this.lines.expect(/#Scale factors\s*=/, "a set of scale factors");
  }

  private readFields(count: number): void {
    const { lines, header } = this;
    if (header.dimension === 0) this.update({ nodeFields: readNodeFields(lines, count) });
    else this.update({ elementFields: readElementFields(lines, count) });
    for (const { name, isCoordinate } of [...this.header.nodeFields, ...this.header.elementFields])
      if (!isCoordinate) this.model.otherFields.add(name);
  }

  private join(dimension: number, first: number, last: number = first): void {
    if (this.group === undefined) return;
    entryOf(entryOf(this.model.groups, this.group, new Map()), dimension || this.nodeset, []).push([first, last]);
  }

  private readRanges(rest: string): void {
    for (const range of this.lines.words(rest).join("").split(",").filter(Boolean)) {
      const [first, last] = range.split("..").map((id) => this.lines.whole(id));
      this.join(this.header.dimension, first, last);
    }
  }

  private readNode(id: number, rest: string): void {
    const { lines, header } = this;
    this.usedRegion ??= this.region;
    if (this.usedRegion !== this.region) lines.unsupported("several regions", "Export the one region that you mean.");
    const words = lines.words(rest);
    let at = 0;
    for (const { name, isCoordinate, labels, width, check } of header.nodeFields) {
      const components = labels.map(({ length }) => {
        // An older element_xi is "E", the element, its dimension, and then ξ.
        const count = length * (width || 3 + Number(words[at + 2]));
        at += count;
        return words.slice(at - count, at);
      });
      if (!isCoordinate) continue;
      const byField = entryOf(this.model.nodesets, this.nodeset, new Map());
      const values = components.map((component) => lines.numbers(component));
      entryOf(byField, name, new Map()).set(id, { labels, values, check });
    }
    if (at !== words.length) lines.damaged(`node ${id} has ${words.length} values, and its header announces ${at}`);
    this.join(0, id);
  }

  private readElement(ids: string): void {
    const { lines, header } = this;
    // An older file gives three numbers, of which two are zero.
    const id = Math.max(...(ids.match(/\S+/g) ?? ["none"]).map((word) => lines.whole(word)));
    const parts = new Map<string, string[]>();
    for (;;) {
      const part = lines.accept(/^(Faces|Nodes|Scale factors|Values)\s*:(.*)/);
      if (!part) break;
      parts.set(part[1], lines.words(part[2]));
    }
    this.join(header.dimension, id);
    const fields = header.elementFields.filter(({ isCoordinate }) => isCoordinate);
    if (fields.length === 0) return;
    const [nodes, scales] = ["Nodes", "Scale factors"].map((name) => lines.numbers(parts.get(name) ?? []));
    this.model.elements[header.dimension].push({ id, shape: header.shape, fields, nodes, scales });
  }
}

/** Nodes first, where they have a file of their own. */
export function parseEx(files: readonly NamedBytes[]): ExModel {
  const model: ExModel = { nodesets: new Map(), elements: [[], [], [], []], groups: new Map(), otherFields: new Set() };
  for (const file of files) new Parser(file, model).parse();
  return model;
}
