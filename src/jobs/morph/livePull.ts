// A preview of what a landmark pair will do, quick enough to follow a pointer. The last word is a full run with that pair.

import { IDENTITY } from "../../geometry/affine.ts";
import { pointAt, type Vec3 } from "../../geometry/vec3.ts";
import type { Surface } from "../../mesh/surface.ts";
import { applyLattice } from "../../register/lattice/lattice.ts";
import { LatticeFit, type Level } from "../../register/lattice/latticeFit.ts";
import type { Scene } from "../../register/scene/scene.ts";
import { buildScene } from "./buildScene.ts";
import type { MorphOptions } from "./options.ts";
import type { MorphResult } from "./result.ts";

/** The morph's own middle levels, with fewer rounds. */
const LEVELS: Level[] = [
  { divisions: 6, rounds: 1, pairCount: 300, stiffness: 0.01 },
  { divisions: 12, rounds: 2, pairCount: 500, stiffness: 0.01 },
  { divisions: 24, rounds: 1, pairCount: 1000, stiffness: 0.02 },
];

export interface Pulled {
  /** 3 per node, with the result's connectivity. */
  positions: Float64Array;
  /** The point of the patient that the node is pulled to. */
  goal: Vec3;
}

/** Slides a finished morph, in the patient's frame, along its patient. */
export class LivePull {
  private readonly scene: Scene;
  /** 3 each: the patient's landmarks, which hold the mesh where they have put it. */
  private readonly pins: Float64Array;

  constructor(
    { mesh, report }: Pick<MorphResult, "mesh" | "report">,
    patient: Surface | undefined,
    options: MorphOptions,
  ) {
    // The result stands in for the atlas, so its pose, its side and a joint's several poses are already in it.
    const taken = report.parts ? { partial: true } : report;
    this.scene = buildScene(mesh, patient, options, taken).scene;
    this.scene.place(IDENTITY);
    this.pins = options.patientLandmarks?.positions ?? new Float64Array();
  }

  private nearestOnPatient(point: Vec3): Vec3 {
    const found = this.scene.matches.map(({ target: { tree } }) => {
      tree.closest(Float64Array.from(point), 0);
      return tree.found.slice();
    });
    return pointAt(found.sort((a, b) => a[5] - b[5])[0], 0);
  }

  /** Each call starts from the result, so the mesh comes back when the pointer does. */
  pull(node: number, towards: Vec3): Pulled {
    const { scene, pins } = this;
    const goal = this.nearestOnPatient(towards);
    const fit = new LatticeFit(scene, IDENTITY, {
      atlas: Float64Array.of(...pins, ...pointAt(scene.atlas.positions, node)),
      patient: Float64Array.of(...pins, ...goal),
    });
    for (const level of LEVELS) for (const _ of fit.refine(level));
    return { goal, positions: fit.lattices.reduce((at, lattice) => applyLattice(lattice, at), scene.atlas.positions) };
  }
}
