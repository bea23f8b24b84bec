// What a job asks of a mesh's deck before anything is written: what will move, what cannot, and where fibres run.

import { centroidOf } from "../../geometry/points.ts";
import { pointAt, type Vec3 } from "../../geometry/vec3.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import type { PointMap } from "../../register/warp/invertMap.ts";
import type { Reread } from "../volume/lastRead.ts";
import { rereadSource } from "../volume/reread.ts";
import { Carrier } from "./carrier.ts";
import { type DeckFindings, findingsOf } from "./findings.ts";
import { Motion } from "./motion.ts";

const deckOf = (mesh: Mesh): Reread | undefined => (mesh.source?.isBare ? undefined : rereadSource(mesh));

function carried({ before, rewriter }: Reread, mesh: Mesh, fibres?: Carrier["fibres"]): Carrier {
  const carrier = new Carrier(new Motion(before, mesh));
  carrier.fibres = fibres;
  rewriter?.carry?.(carrier);
  return carrier;
}

/** `warp` took `given` to the mesh. The mesh comes back knowing where it takes the points that the deck names. */
export function carryDeck(mesh: Mesh, warp?: { given: Mesh; map: PointMap }): DeckFindings & { mesh: Mesh } {
  const deck = deckOf(mesh);
  if (!deck) return { mesh, moved: [], untrue: [] };
  const carrier = carried(deck, mesh);
  if (!warp || carrier.points.length === 0) return { mesh, ...findingsOf(carrier) };
  const from = Float64Array.from(carrier.points);
  const earlier = new Motion(deck.before, warp.given);
  const starts = Array.from({ length: from.length / 3 }, (_, i) => earlier.point(pointAt(from, i)));
  const to = warp.map(Float64Array.from(starts.flat()));
  const knowing = { ...mesh, carried: { from, to, nodes: mesh.positions, mirrored: !!mesh.mirrored } };
  return { mesh: knowing, ...findingsOf(carried(deck, knowing)) };
}

/** Unit directions, 3 numbers for each of `centres`: as the file has them, and as they will be written. */
export interface Fibres {
  centres: Float64Array;
  before: Float64Array;
  after: Float64Array;
  /** The element of each; −1 for a shell. */
  elements: Int32Array;
}

/** Each element's fibre or first material axis, for those that have one. */
export function fibresOf(mesh: Mesh): Fibres {
  const deck = deckOf(mesh);
  const found = new Map<number, [Vec3, Vec3]>();
  const motion = deck && carried(deck, mesh, found).motion;
  const cells = [...found.keys()];
  return {
    centres: Float64Array.from(cells.flatMap((cell) => motion?.centreOf(cell) ?? centroidOf(mesh.positions))),
    before: Float64Array.from([...found.values()].flatMap(([before]) => before)),
    after: Float64Array.from([...found.values()].flatMap(([, after]) => after)),
    elements: Int32Array.from(cells, (cell) => deck?.before.elementOfCell[cell] ?? -1),
  };
}
