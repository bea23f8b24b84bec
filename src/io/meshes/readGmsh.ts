import { checkLimit } from "../../base/limits.ts";
import { REPEAT } from "../../mesh/cellShapes.ts";
import { flagsAt, type Mesh, type NamedSet } from "../../mesh/mesh.ts";
import { bytesOf, type NextValue, packFloats, type ScalarName, valuesFrom } from "../bytes/binary.ts";
import { concatBytes, sameValues } from "../bytes/lists.ts";
import { byteOf, Scanner, type SourceText } from "../bytes/scanner.ts";
import { decodeText, Output } from "../bytes/text.ts";
import { EXPORT_AGAIN } from "../limits.ts";
import type { Carrier } from "../space/carrier.ts";
import { type Holds, Statement } from "../space/statement.ts";
import type { MeshDraft } from "../volume/draft.ts";
import type { Edit } from "../volume/edits.ts";
import { regionName, SET_PREFIX, withSafeNames } from "../volume/exporting.ts";
import type { Rewriter } from "../volume/meshFormat.ts";
import { GMSH_TYPES, type GmshType } from "./gmshTypes.ts";

const DOLLAR = byteOf("$");

export const GMSH_NAMES = { longest: 120, allowed: " .-" };

/** MSH 2.2 and 4.1, as text or binary. Physical volumes become element sets, and other groups node sets. */
export class GmshFile implements Rewriter {
  carry?: Rewriter["carry"];
  private readonly views: { keyword: string; at: number; holds: Holds }[] = [];
  private readonly scanner: Scanner;
  private readonly draft: MeshDraft;
  private encoding: "text" | "little" | "big" = "text";
  private next: NextValue;
  private isVersion4 = false;
  private sizeType: ScalarName = "UInt64";
  /** Both by "dimension tag". */
  private readonly groupNames = new Map<string, string>();
  private readonly groupsOfEntity = new Map<string, number[]>();

  constructor(file: SourceText, draft: MeshDraft) {
    const scanner: Scanner = new Scanner(file);
    this.scanner = scanner;
    this.draft = draft;
    this.next = valuesFrom(scanner, "text");
    for (let section = scanner.word(); section; section = scanner.word()) {
      if (!section.startsWith("$")) scanner.expected("a section such as $Nodes");
      scanner.nextLine();
      if (section.endsWith("data") || section === "$periodic") this.noteView(section);
      if (section === "$meshformat") this.readFormat();
      else if (section === "$physicalnames") this.readNames();
      else if (section === "$entities") this.readEntities();
      else if (section === "$partitionedentities") this.readPartitions();
      else if (section === "$nodes") this.isVersion4 ? this.readNodeBlocks() : this.readNodeList();
      else if (section === "$elements") this.isVersion4 ? this.readElementBlocks() : this.readElementList();
      else if (section === "$nodedata") this.readNodeSet();
      else if (section === "$elementdata") draft.extras.add("data arrays");
      const end = `$end${section.slice(1)}`;
      if (section !== "$nodes" && section !== "$elements") this.skipTo(end);
      else if (scanner.word() !== end) scanner.expected("the end of the section");
    }
  }

  /** Views of vectors and tensors are not turned, nor is the map between periodic sides. */
  private noteView(section: string): void {
    const { scanner } = this;
    const head = decodeText(scanner.bytes, scanner.at, Math.min(scanner.end, scanner.at + 400)).split("\n");
    const reals = Number(head[0]) + 1;
    const components = Number(head[reals + Number(head[reals]) + 3]);
    const byCorner = section === "$elementnodedata" ? "order" : undefined;
    const holds = section === "$periodic" ? "places" : components > 1 ? "directions" : byCorner;
    const at = scanner.start;
    if (!holds) return;
    this.views.push({ keyword: decodeText(scanner.bytes, at, at + section.length), at, holds });
    this.carry = (carrier: Carrier): void => {
      for (const view of this.views) new Statement(carrier, view.keyword, view.at).leave(view.holds);
    };
  }

  point(position: number[]): string | Uint8Array {
    return this.encoding === "text" ? position.join(" ") : packFloats(position, 8, this.encoding === "little");
  }

  /** As views of 0 and 1 at the end, since a new physical group would mean renumbering the file. */
  addNodeSets(sets: NamedSet[], mesh: Mesh, notes: string[]): Edit[] {
    const out = new Output();
    for (const { name, members } of withSafeNames(sets, GMSH_NAMES, notes)) {
      out.line("", "$NodeData", "1", `"${SET_PREFIX}${name}"`, "1", "0", "3", "0", "1", `${mesh.nodeIds.length}`);
      flagsAt(members, mesh.nodeIds.length).forEach((flag, node) => {
        const id = bytesOf(Int32Array.of(mesh.nodeIds[node]));
        if (this.encoding === "text") out.line(`${mesh.nodeIds[node]} ${flag}`);
        else
          out.raw(
            concatBytes([
              this.encoding === "big" ? id.reverse() : id,
              packFloats([flag], 8, this.encoding === "little"),
            ]),
          );
      });
      out.line(`${this.encoding === "text" ? "" : "\n"}$EndNodeData`);
    }
    notes.push("New node sets are written as Gmsh views, not as physical groups.");
    const { end, bytes } = this.scanner;
    return [{ start: end, end, text: out.bytes().subarray(bytes[end - 1] === 10 ? 1 : 0) }];
  }

  private skipTo(end: string): void {
    const { scanner } = this;
    // Binary data may run right up to the marker.
    do {
      scanner.at = scanner.bytes.indexOf(DOLLAR, scanner.at);
      if (scanner.at < 0) scanner.fail("The file is cut off before the end of this section.", EXPORT_AGAIN);
    } while (!scanner.takeWord(end) && ++scanner.at);
  }

  private readFormat(): void {
    const { scanner } = this;
    const version = scanner.number();
    const binary = scanner.integer();
    const size = scanner.integer();
    if (Math.floor(version) !== 2 && version !== 4.1)
      scanner.fail(`MSH ${version} is not supported.`, "Save it as version 2.2 or 4.1.");
    this.isVersion4 = version === 4.1;
    this.sizeType = size === 4 ? "UInt32" : "UInt64";
    if (!binary) return;
    scanner.nextLine();
    this.encoding = scanner.bytes[scanner.at] === 1 ? "little" : "big";
    this.next = valuesFrom(scanner, this.encoding);
    this.next("Int32");
  }

  private readNames(): void {
    const { scanner } = this;
    for (let left = scanner.integer(); left > 0; left--) {
      this.groupNames.set(`${scanner.integer()} ${scanner.integer()}`, scanner.line().trim().replace(/^"|"$/g, ""));
    }
  }

  private count(what: string, type: ScalarName = this.sizeType): number {
    return this.scanner.claim(this.next(type), what, 1);
  }

  private list(length: number, type: ScalarName): number[] {
    const values: number[] = [];
    while (values.length < length) values.push(this.next(type));
    return values;
  }

  /** A partitioned mesh's elements are in entities of their own, which repeat the groups of their parents. */
  private readPartitions(): void {
    this.count("partitions");
    this.list(2 * this.count("ghosts"), "Int32");
    this.readEntities(true);
  }

  private readEntities(isPartitioned: boolean = false): void {
    const counts = [0, 1, 2, 3].map(() => this.count("entities"));
    counts.forEach((count, dimension) => {
      for (let i = 0; i < count; i++) {
        const tag = this.next("Int32");
        const [parentDimension] = isPartitioned ? this.list(2, "Int32") : [dimension];
        if (isPartitioned) this.list(this.count("partitions"), "Int32");
        this.list(dimension ? 6 : 3, "Float64");
        const groups = this.list(this.count("groups"), "Int32").map(Math.abs);
        // A cut between partitions has the groups of the volume that it runs through.
        this.groupsOfEntity.set(`${dimension} ${tag}`, parentDimension === dimension ? groups : []);
        if (dimension) this.list(this.count("boundaries"), "Int32");
      }
    });
  }

  private readNode(id: number): void {
    const { scanner, next } = this;
    const x = next("Float64");
    const { start } = scanner;
    this.draft.addNode(id, x, next("Float64"), next("Float64"), start, scanner.at);
  }

  /** Version 2 gives its counts as text even in a binary file. */
  private countLine(what: string): number {
    const count = this.scanner.claim(this.scanner.integer(), what, 4);
    this.scanner.nextLine();
    return count;
  }

  private readNodeList(): void {
    for (let left = this.countLine("nodes"); left > 0; left--) this.readNode(this.next("Int32"));
  }

  private readNodeBlocks(): void {
    const blocks = this.count("blocks");
    this.count("nodes");
    this.list(2, this.sizeType);
    for (let block = 0; block < blocks; block++) {
      const [dimension, , parametric] = this.list(3, "Int32");
      for (const id of this.list(this.count("nodes"), this.sizeType)) {
        this.readNode(id);
        if (parametric) this.list(dimension, "Float64");
      }
    }
  }

  private typeOf(code: number): GmshType {
    const remedy = "Use first order, or second order with Mesh.SecondOrderIncomplete = 1.";
    return GMSH_TYPES.get(code) ?? this.scanner.fail(`Gmsh's element type ${code} is not supported.`, remedy);
  }

  private readElement(
    id: number,
    { shape, nodeCount, dimension }: GmshType,
    groups: number[],
    idType: ScalarName,
  ): void {
    const { draft, scanner } = this;
    for (let k = 0; k < nodeCount; k++) draft.addSlot(this.next(idType), scanner.start, scanner.at);
    // Version 2 lists an element again for each further group that it is in.
    const nodes = draft.slots.view().subarray(-nodeCount);
    const repeats = !this.isVersion4 && shape.solid && draft.shapes.length > 0 && sameValues(nodes, draft.slotsOf());
    const member = repeats ? draft.cellIds.values[draft.shapes.findLastIndex((listed) => listed !== REPEAT)] : id;
    draft.addCell(repeats ? REPEAT : shape, repeats ? undefined : id);
    for (const group of groups) {
      const name = this.groupNames.get(`${dimension} ${group}`);
      if (shape.solid) draft.cellSets.named(name ?? regionName(group)).add(member);
      else
        for (const node of nodes)
          draft.nodeSets.named(name ?? `${["POINT", "CURVE", "SURFACE"][dimension]}_${group}`).add(node);
    }
  }

  private readElementList(): void {
    const isText = this.encoding === "text";
    for (let left = this.countLine("elements"); left > 0; ) {
      // Text has a type and a tag count for each element; binary has them for each run.
      const firstId = isText ? this.next("Int32") : 0;
      const type = this.typeOf(this.next("Int32"));
      const run = isText ? 1 : this.count("elements", "Int32");
      const tagCount = this.count("tags", "Int32");
      for (let i = 0; i < run; i++, left--) {
        const id = isText ? firstId : this.next("Int32");
        const [group] = this.list(tagCount, "Int32");
        this.readElement(id, type, group ? [Math.abs(group)] : [], "Int32");
      }
    }
  }

  private readElementBlocks(): void {
    const blocks = this.count("blocks");
    this.list(3, this.sizeType);
    for (let block = 0; block < blocks; block++) {
      const [dimension, entity, code] = this.list(3, "Int32");
      const type = this.typeOf(code);
      const count = this.count("elements");
      checkLimit(this.draft.file, count, dimension === 3 ? "element" : "triangle");
      const groups = this.groupsOfEntity.get(`${dimension} ${entity}`) ?? [];
      for (let i = 0; i < count; i++) this.readElement(this.next(this.sizeType), type, groups, this.sizeType);
    }
  }

  private readNodeSet(): void {
    const { scanner, draft } = this;
    const name = scanner.takeWord("1") && scanner.more() ? scanner.line().trim().slice(1, -1) : "";
    if (!name.startsWith(SET_PREFIX)) {
      draft.extras.add("data arrays");
      return;
    }
    // One real tag, then three whole ones, of which the last is the count.
    for (let skipped = 0; skipped < 5; skipped++) scanner.number();
    const set = draft.nodeSets.named(name.slice(SET_PREFIX.length));
    for (let left = this.countLine("values"); left > 0; left--) {
      const id = this.next("Int32");
      if (this.next("Float64")) set.add(id);
    }
  }
}
