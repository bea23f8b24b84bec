import type { Vec3 } from "../../geometry/vec3.ts";
import { Scanner, type SourceText } from "../bytes/scanner.ts";
import { fitNumber, fortranReal } from "../bytes/text.ts";
import { EXPORT_AGAIN } from "../limits.ts";
import type { MeshDraft } from "../volume/draft.ts";
import type { Edit } from "../volume/edits.ts";
import { type Command, commandsOnLine, Parameters } from "./commands.ts";
import { type Attributes, Elements } from "./elements.ts";
import { Unblocked } from "./unblocked.ts";

/** A command that may say something of space or of materials. */
export interface Listed extends Command {
  /** The number in each field, with parameters as they were at this command. */
  values: number[];
  /** The active coordinate system, and the kind of the last section. */
  system: number;
  section: string;
  /** The edges of the fields of each line of numbers that belongs to it. */
  rows?: number[][];
}

/** Three fields of `width`, each with a space before it. */
export const coordinateColumns = (point: Vec3, width: number): string =>
  point.map((x) => fitNumber(x, width - 1, fortranReal).padStart(width)).join("");

const MESH_ONLY = /^(E|EN|EMORE|ET|TYPE|MAT|FINISH|(N|E|ET|CM)BLOCK|\/.*|[-+.\d].*|)$/;

/** Reads an archive or an input file into a draft, and keeps what writing it back needs. */
export class Archive {
  /** Per node of a block, the width of a coordinate, and how many blanks its line lacks before the first. */
  readonly nodeColumns: ({ width: number; missing: number } | undefined)[] = [];
  readonly file: SourceText;
  readonly listed: Listed[] = [];
  /** By node, the angles that its line gives and where they end; kept only for writing back. */
  readonly rotations = new Map<number, { angles: number[]; end: number }>();
  /** Where the first block of elements begins, and the coordinate system that is active there. */
  firstBlock?: { at: number; system: number };
  /** Where new components may go. */
  setsAt = 0;
  private readonly scanner: Scanner;
  private readonly draft: MeshDraft;
  readonly elements: Elements;
  private system = 0;
  private section = "";
  /** A block's format has no fields for angles. */
  private lacksAngles = false;
  private readonly parameters = new Parameters();
  private readonly current = { type: 1, material: 1, system: 0 };

  constructor(file: SourceText, draft: MeshDraft) {
    const scanner = new Scanner(file);
    this.file = file;
    this.scanner = scanner;
    this.draft = draft;
    this.elements = new Elements(scanner, draft);
    const unblocked = new Unblocked(scanner, draft, this.elements, this.parameters);
    while (scanner.more()) {
      for (const command of commandsOnLine(scanner)) {
        unblocked.follow(command, this.current);
        this.parameters.follow(command);
        this.follow(command);
        draft.endsInElements = /^(E|EN|EMORE)$/.test(command.name);
      }
    }
    unblocked.close();
    this.setsAt = Math.max(this.setsAt, unblocked.end);
    this.elements.addMaterialSets();
  }

  /** What replaces the span of a node's coordinates. */
  pointText(point: Vec3, node: number): string {
    const block = this.nodeColumns[node];
    if (!block) return point.map((x) => `,${fitNumber(x, 24, fortranReal)}`).join("");
    return " ".repeat(block.missing) + coordinateColumns(point, block.width);
  }

  /** Writes a node with the angles of its own system; undefined if its line has no place for them. */
  nodeEdit(node: number, point: Vec3, angles: Vec3): Edit | undefined {
    const [start, end] = this.draft.spans?.nodes.values.subarray(2 * node, 2 * node + 2) ?? [];
    const block = this.nodeColumns[node];
    if (block ? this.lacksAngles : this.listed.some(({ name }) => name === "N")) return undefined;
    const text =
      this.pointText(point, node) + (block ? coordinateColumns(angles, block.width) : this.pointText(angles, node));
    return { start, end: this.rotations.get(node)?.end ?? end, text };
  }

  private follow(command: Command): void {
    const { name, fields } = command;
    const { draft, elements } = this;
    const words = fields.map(({ text }) => text.toUpperCase());
    const values = words.map((word) => this.parameters.number(word));
    const listed: Listed = { ...command, values, system: this.system, section: this.section };
    const isCoded = /^(R5\.\d|UNBL)$/.test(words[0] ?? "");
    if (name === "N" ? isCoded && words[1] === "ANG" : !MESH_ONLY.test(name)) this.listed.push(listed);
    if (name === "N" && !isCoded && fields.length > 4)
      this.rotations.set(draft.nodeIds.length - 1, {
        angles: [4, 5, 6].map((k) => values[k] ?? 0),
        end: fields[fields.length - 1].end,
      });
    if (/^(CSYS|C?LOCAL|CS)$/.test(name)) this.system = values[isCoded ? 2 : 0] ?? 0;
    else if (name === "SECTYPE") this.section = words[1] ?? "";
    else if (name === "ESYS") this.current.system = values[0];
    else if (name === "ET") elements.numbers.set(values[0], values[1] || Number(words[1]?.replace(/\D/g, "")));
    else if (name === "TYPE") this.current.type = values[0];
    else if (name === "MAT") this.current.material = values[0];
    else if (name === "EMODIF" && words[1] === "MAT" && values[0] > 0) {
      elements.modified.set(values[0], values[2]);
      this.setsAt = this.scanner.at;
    } else if (name === "ETBLOCK")
      for (const [type, number] of this.rows(this.widths().slice(0, 2))) elements.numbers.set(type, number);
    else if (name === "NBLOCK") this.readNodes();
    else if (name === "EBLOCK") {
      this.firstBlock ??= { at: command.at, system: this.system };
      this.readElements(words[1] ?? "", values[3] || Infinity);
    } else if (name === "CMBLOCK") this.readComponent(fields[0]?.text ?? "", words[1] ?? "", values[2]);
    else if (name === "SFEBLOCK") listed.rows = this.readFaceLoads();
    else if (name === "SFE" && /^(R5\.\d|UNBL)$/.test(words[4] ?? "")) listed.rows = [this.row([16, 16, 16, 16]).edges];
    else if (/^(MP|MPDATA|TB)$/.test(name)) draft.extras.add("materials");
    const accelerates = name === "ACEL" && values.some((value) => value !== 0);
    if (accelerates || /^(D|F|SF|SFE)(BLOCK)?$/.test(name)) draft.extras.add("loads and constraints");
  }

  /** The width of each field in a Fortran format such as (3i9,6e21.13e3). */
  private widths(): number[] {
    const format = this.scanner.line().replace(/\(\d?p/gi, "");
    const widths = [...format.matchAll(/(\d{0,2})[iefga](\d{1,2})(?:\.\d+(?:e\d)?)?/gi)].flatMap(([, repeat, width]) =>
      new Array<number>(Number(repeat || 1)).fill(Number(width)),
    );
    if (!format.trim().startsWith("(") || !widths.length || widths.includes(0))
      this.scanner.fail("Expected a format such as (19i9).");
    return widths;
  }

  /** The fields that the next line has, and where each begins; the scanner moves on to the line after. */
  private row(widths: number[]): { values: number[]; edges: number[] } {
    const { scanner } = this;
    scanner.start = scanner.at;
    if (scanner.done) scanner.fail("The file is cut off inside a block.", EXPORT_AGAIN);
    const [values, edges]: number[][] = [[], [scanner.at]];
    let end = scanner.lineEnd();
    while (end > scanner.at && scanner.bytes[end - 1] <= 32) end--;
    for (let k = 0; k < widths.length && edges[k] < end; k++) {
      edges.push(Math.min(end, edges[k] + widths[k]));
      values.push(scanner.field(edges[k], edges[k + 1]));
    }
    scanner.nextLine();
    return { values, edges };
  }

  /** A block ends with −1, or with a command. Blank lines are passed over. */
  private blockGoesOn(): boolean {
    const { scanner } = this;
    let start = scanner.at;
    for (; scanner.atLineEnd() && !scanner.done; start = scanner.at) scanner.nextLine();
    if (scanner.done) return true;
    const goesOn = scanner.tryNumber() >= 0;
    scanner.at = start;
    return goesOn;
  }

  private *rows(widths: number[]): Generator<number[]> {
    while (this.blockGoesOn()) yield this.row(widths).values;
  }

  private readNodes(): void {
    const widths = this.widths();
    // One to three whole numbers come first; coordinates of zero are left off the end.
    const first = widths.indexOf(Math.max(...widths));
    const indent = widths.slice(0, first).reduce((sum, width) => sum + width, 0);
    const fields = widths.slice(0, first + 6);
    this.lacksAngles ||= fields.length < first + 6;
    const usual = { width: widths[first], missing: 0 };
    if (first < 1 || usual.width < 10) this.scanner.fail("Expected a format such as (3i9,6e21.13e3).");
    while (this.blockGoesOn()) {
      const { values, edges } = this.row(fields);
      const [x = 0, y = 0, z = 0] = values.slice(first);
      const end = edges[Math.min(values.length, first + 3)];
      if (values.length > first + 3)
        this.rotations.set(this.draft.nodeIds.length, {
          angles: [3, 4, 5].map((k) => values[first + k] ?? 0),
          end: edges[values.length],
        });
      const start = Math.min(end, edges[0] + indent);
      this.nodeColumns[this.draft.nodeIds.length] =
        start - edges[0] < indent ? { ...usual, missing: indent - start + edges[0] } : usual;
      this.draft.addNode(values[0], x, y, z, start, end);
    }
  }

  /** A block that has the `announced` count of elements needs no mark at the end of the file. */
  private readElements(form: string, announced: number): void {
    const { draft, current, scanner } = this;
    const widths = this.widths();
    for (let read = 0; this.blockGoesOn() && !(scanner.done && read === announced); read++) {
      let { values, edges } = this.row(widths);
      const system = form === "COMPACT" ? current.system : values[4];
      const systemAt: Attributes["systemAt"] = form === "COMPACT" ? undefined : [edges[4], edges[5]];
      const field = form === "SOLID" ? 0 : 3;
      const materialAt: Attributes["materialAt"] = form === "COMPACT" ? undefined : [edges[field], edges[field + 1]];
      const compactCount = this.elements.solidOf(current.type)?.solid?.nodeCount ?? values.length - 1;
      // Id, type, material, node count, and the field of the first node.
      const layouts: Record<string, number[]> = {
        SOLID: [values[10], values[1], values[0], values[8], 11],
        COMPACT: [values[0], current.type, current.material, compactCount, 1],
      };
      const [id, type, material, count, first] = layouts[form] ?? [
        values[0],
        values[1],
        values[3],
        values.length - 5,
        5,
      ];
      if (id === undefined) this.scanner.fail("An element's line is too short: the file is cut off or damaged.");
      for (let k = first; draft.openSlots < count; k++) {
        if (k >= values.length) [{ values, edges }, k] = [this.row(widths), 0];
        draft.addSlot(values[k], edges[k], edges[k + 1]);
      }
      this.elements.add({ id, type, material, system, systemAt, materialAt }, form in layouts);
    }
    this.scanner.nextLine();
    this.setsAt = this.scanner.at;
  }

  private readComponent(name: string, kind: string, count: number): void {
    const widths = this.widths();
    const sets = kind.startsWith("NODE")
      ? this.draft.nodeSets
      : kind.startsWith("ELEM")
        ? this.draft.cellSets
        : undefined;
    const set = sets?.named(name);
    let previous = 0;
    for (let left = this.scanner.claim(count, "entries", 1); left > 0; ) {
      for (const entry of this.row(widths).values) {
        // A negative entry ends a range that the one before began.
        set?.add(entry < 0 ? previous + 1 : entry | 0, Math.abs(entry | 0));
        previous = Math.abs(entry | 0);
        left--;
      }
    }
  }

  private readFaceLoads(): number[][] {
    const widths = this.widths();
    const rows: number[][] = [];
    while (this.blockGoesOn()) rows.push(this.row(widths).edges);
    return rows;
  }
}
