// The axes of anisotropic materials, by AOPT, and those that elements have of their own.
import { joined, type Numbers } from "../space/row.ts";
import type { Statement } from "../space/statement.ts";
import type { Entry } from "./entries.ts";

/** From 0: the card and field of AOPT, and the card of XP and A, which that of V and D follows. */
const LAYOUTS: [names: RegExp, option: [number, number], card: number][] = [
  [/^MAT_(ORTHOTROPIC_ELASTIC|002|LAMINATED_FRACTURE_DAIMLER_\w+|26[12])$/, [1, 3], 2],
  [/^MAT_(ANISOTROPIC_ELASTIC|002_ANIS)$/, [2, 7], 3],
  [/^MAT_(ORTHOTROPIC_THERMAL|021)$/, [1, 6], 2],
  [/^MAT_((ENHANCED_)?COMPOSITE_DAMAGE|022|05[45]|ORTHOTROPIC_SIMPLIFIED_DAMAGE|221)$/, [1, 4], 2],
  [/^MAT_(LAMINATED_COMPOSITE_FABRIC|058|3-PARAMETER_BARLAT|036|FABRIC|034)$/, [2, 0], 3],
  [/^MAT_(ANISOTROPIC_HYPERELASTIC|295)$/, [0, 2], -2],
];
const SOFT_TISSUE = /^MAT_(SOFT_TISSUE(_VISCO)?|09[12])$/;
const OTHER_ANISOTROPIC =
  /ORTHO|ANISO|COMPOSITE|HONEYCOMB|HEART|DISPERSED|FABRIC|BARLAT|HILL_(3R|90)|WOOD|LAMINATED|TRANSVERSELY|^MAT_(02[36]|03[37]|040|059|086|10[348]|11[678]|12[268]|14[23]|15[78]|16[12]|266)$/;

interface Axes {
  option: number;
  point: Numbers;
  a: Numbers;
  v: Numbers;
  d: Numbers;
  angle?: Numbers;
}

function moveAxes(
  { model, section }: Entry,
  statement: Statement,
  cells: number[],
  { option, point, a, v, d, angle }: Axes,
): void {
  const isShell = !model.deck.draft.shapes[cells[0]].solid;
  if (option < 0) {
    const system = section.scope.shifts.definition - option;
    model.users.set(system, [...(model.users.get(system) ?? []), ...cells]);
  } else if (option === 0)
    statement.of({ cells: cells.filter((cell) => model.deck.draft.shapes[cell].solid) }).fixedLocalNodes([0, 1, 3]);
  else if (option === 1) statement.system(point);
  else if (option === 2 && isShell) statement.fibre(a);
  else if (option === 2) statement.axes(joined(a, d));
  else if (option === 3) statement.fibre(v);
  else if (option === 4) {
    statement.system(point);
    statement.vectors(v);
  } else statement.leave("directions");
  if (angle) statement.handed(angle);
}

export function moveMaterial(entry: Entry): void {
  const { name, rows, model, section } = entry;
  const layout = LAYOUTS.find(([names]) => names.test(name));
  if (/^MAT_(RIGID|020)$/.test(name) && rows[1]?.number(0) > 0 && (rows[1].number(1) % 7 || rows[1].number(2) % 7))
    entry.statement.of({ isLoad: true }).leave("directions");
  if (!rows.length || !(layout || SOFT_TISSUE.test(name) || OTHER_ANISOTROPIC.test(name))) return;
  const all = model.parts.cellsOfMaterial(model.deck.idOf(rows[0].text(0), section.scope.shifts.material));
  const cells = all.filter((cell) => !model.oriented.has(cell));
  const statement = entry.statement.of({ cells });
  const has = (word: string): boolean => rows.some((row) => row.text(0).toUpperCase().startsWith(word));
  if (layout?.[2] === -2 && !has("ANISO")) return;
  // These couple shear to stretch, or lay fibres at angles to the axes.
  if (
    /ANISOTROPIC_ELASTIC$|002_ANIS/.test(name) ||
    (layout?.[2] === -2 && rows.some((row, k) => k > 2 && row.length === 3 && row.number(0) % 90))
  )
    statement.leave("order");
  if (all.length && !cells.length) return;
  const [first, second] = layout ? [rows.at(layout[2]), rows.at(layout[2] + 1)] : [];
  if (SOFT_TISSUE.test(name) && rows[2] && cells.length) {
    const [a, d] = [1, 4].map((at) => rows[2].numbers(at));
    moveAxes(entry, statement, cells, {
      option: rows[2].number(0),
      point: a,
      a,
      v: rows[2].number(0) === 4 ? d : a,
      d,
    });
    // The fibre is given in those axes, one of which a mirror reverses.
    const isAlongAxis = !rows[3] || rows[3].numbers(0).read().filter(Boolean).length < 2;
    if (rows[2].number(0) === 2 && model.deck.draft.shapes[cells[0]].solid && !isAlongAxis)
      statement.handed(rows[3].numbers(2, 1));
    else if (!isAlongAxis) statement.leave("order");
  } else if (layout && first && second && cells.length) {
    const option = rows[layout[1][0]].number(layout[1][1]);
    const angle =
      /COMPOSITE_DAMAGE$|05[45]$/.test(name) && !/^MAT_COMPOSITE/.test(name)
        ? first.numbers(6, 1)
        : second.numbers(6, 1);
    moveAxes(entry, statement, cells, {
      option,
      point: first.numbers(0),
      a: first.numbers(3),
      v: second.numbers(0),
      d: second.numbers(3),
      angle,
    });
  } else if (!layout || rows[layout[1][0]]?.number(layout[1][1]) !== 0) statement.leave("directions");
}

/** The cards that follow each element's nodes: the vectors a and d of a solid, or a shell's thicknesses and angle. */
export function moveElementCards({ name, section, statement, model }: Entry): void {
  const { edits } = statement.carrier;
  for (const [i, at] of section.furtherCards.entries()) {
    const cell = section.firstCell + i;
    const own = statement.of({ cells: [cell], isOwn: true });
    const cards = section.cards(at);
    cards.next();
    const row = section.row(cards, edits, [16]);
    if (name.includes("ORTHO")) {
      cards.next();
      const d = section.row(cards, edits, [16]).numbers(0);
      // Without d, the first number is an angle from the material's axes.
      if (!d.read().some(Boolean)) own.handed(row.numbers(0, 1));
      else {
        own.axes(joined(row.numbers(0), d));
        model.oriented.add(cell);
      }
    } else if (/THICKNESS|BETA|MCID/.test(name)) {
      const order = own.orderOf(cell);
      if (name.startsWith("ELEMENT_SHELL")) own.reorder(row, 0, order?.slice(0, 4));
      if (name.includes("THICKNESS") && order && order.length > 4) own.leave("order");
      if (!name.includes("MCID")) own.handed(row.numbers(4, 1));
    }
  }
}
