import type { Scanner } from "../bytes/scanner.ts";
import type { MeshDraft } from "../volume/draft.ts";
import type { Command, CommandField, Parameters } from "./commands.ts";
import type { Attributes, Elements } from "./elements.ts";

/** CDWRITE marks its own form of a command with a release number, or with UNBL. */
const isCoded = (fields: CommandField[]): boolean => /^(R5\.\d|UNBL)$/i.test(fields[0]?.text ?? "");

const WRITE_BLOCKED = "Read it into ANSYS, and write it with CDWRITE.";
const NOT_MOVED = "It has N commands with computed numbers, whose nodes stay where they are: check them.";

/** Reads nodes and elements that have a command each: N, E, EN and EMORE. */
export class Unblocked {
  /** Past the line of the last solid. */
  end = 0;
  private open?: Attributes & { nodes: CommandField[]; end: number };
  private isCartesian = true;
  private readonly scanner: Scanner;
  private readonly draft: MeshDraft;
  private readonly elements: Elements;
  private readonly parameters: Parameters;

  constructor(scanner: Scanner, draft: MeshDraft, elements: Elements, parameters: Parameters) {
    this.scanner = scanner;
    this.draft = draft;
    this.elements = elements;
    this.parameters = parameters;
  }

  /** Wants every command, since any other ends an element. */
  follow({ name, fields }: Command, current: Attributes): void {
    const number = (at: number): number => this.parameters.number(fields[at]?.text);
    const form = isCoded(fields) ? `${name} ${fields[1]?.text.toUpperCase()}` : name;
    const end = this.scanner.at;
    if (this.open && (form === "EMORE" || form === "EN NODE")) {
      this.open.nodes.push(...fields.slice(form === "EMORE" ? 0 : 2).filter(({ text }) => text));
      this.open.end = end;
      return;
    }
    this.close();
    const open = (attributes: Attributes, nodes: CommandField[]): void => {
      this.open = { ...attributes, nodes: nodes.filter(({ text }) => text), end };
    };
    // A count or an id of −1 only ends a block.
    if (form === "N LOC" && number(2) >= 0) this.readNode(number(2), fields.slice(4, 8));
    else if (form === "EN ATTR" && number(2) >= 0)
      open({ id: number(8), material: number(3), type: number(4), system: number(7) }, []);
    else if (form === "EN") open({ ...current, id: number(0) || undefined }, fields.slice(1));
    else if (form === "E") open({ ...current, id: this.elements.highestId + 1 }, fields);
    else if (form === "N" && fields.length) {
      if (!this.isCartesian) this.scanner.fail("Its N commands are in a local coordinate system.", WRITE_BLOCKED);
      this.readNode(number(0), fields.slice(0, 4));
    } else if (/^(CSYS|C?LOCAL|CS|CSKP|CSWPLA)$/.test(name)) this.isCartesian = name === "CSYS" && number(0) === 0;
    else if (/^(NGEN|FILL|NSYM|EN?GEN|EN?SYM)$/.test(name))
      this.scanner.fail(`${name} generates part of the mesh, which cannot be moved node by node.`, WRITE_BLOCKED);
  }

  close(): void {
    const { open, draft } = this;
    if (!open) return;
    this.open = undefined;
    const ids = open.nodes.map(({ text }) => this.parameters.number(text));
    while (ids.at(-1) === 0) ids.pop();
    if (ids.every(Number.isInteger))
      for (const [k, id] of ids.entries()) draft.addSlot(id, open.nodes[k].start, open.nodes[k].end);
    else if (this.elements.solidOf(open.type)) this.scanner.fail("A solid's nodes are computed.", WRITE_BLOCKED);
    if (this.elements.add(open, true).solid) this.end = open.end;
  }

  /** `fields` are the one before the coordinates, and as many of those as are given. */
  private readNode(id: number, fields: CommandField[]): void {
    const { notes } = this.draft;
    const [x, y, z] = [1, 2, 3].map((k) => this.parameters.number(fields[k]?.text));
    if (id > 0 && fields.length && Number.isFinite(x + y + z))
      this.draft.addNode(id, x, y, z, fields[0].end, fields[fields.length - 1].end);
    else if (!notes.includes(NOT_MOVED)) notes.push(NOT_MOVED);
  }
}
