// A turn at the sliders is one run: previews while they move, and then a full morph of the shape that they rest on.

import type { MorphResult } from "../../../../jobs/morph/result.ts";
import type { Mesh } from "../../../../mesh/mesh.ts";
import type { MorphWork } from "../../../../project/project.ts";
import type { PatientShape } from "../../../../samples/syntheticPatient.ts";
import { withPatient } from "../../../work/morphEdits.ts";
import type { Run } from "../../../work/runner.ts";
import { morphSlot } from "../../../work/sharedSlots.ts";
import { morphSession } from "../morphSession.ts";
import { Latest } from "./latest.ts";

/** The sliders have come to rest once they are still for this long. */
const REST_MS = 350;

/** Whether there is a morph that can follow. An atlas that was found for another organ has to be found anew. */
export const canFollow = ({ result, shape, automatic, builtin }: MorphWork): boolean =>
  !!result && !!shape && (!automatic || builtin === "femur");

async function follow(work: MorphWork, run: Run<MorphWork>, shapes: Latest<PatientShape>): Promise<MorphWork> {
  const blank = { ...morphSlot.withoutResults(withPatient(work, undefined)), automatic: work.automatic };
  const atlas = { ...work.atlas, source: undefined };
  let shape = work.shape as PatientShape;
  const { mesh, aligned, report } = work.result as MorphResult;
  let from = { mesh: { ...mesh, source: undefined } as Mesh, aligned, report };
  let next = await shapes.take();
  for (;;) {
    for (; next; next = await shapes.take(REST_MS)) {
      const isOtherSide = next.side !== shape.side;
      shape = next;
      if (isOtherSide) from = await run.call((tasks) => tasks.sketchShape(atlas, shape));
      morphSession.preview.setState({ preview: await run.call((tasks) => tasks.previewShape(from, shape)) });
    }
    const { surface: patient } = await run.call((tasks) => tasks.syntheticPatient(shape));
    next = await shapes.take(0);
    if (next) continue;
    const result = await run.call((tasks) => tasks.morphWithoutFrames({ ...blank, patient }));
    next = await shapes.take(0);
    if (!next) return { ...blank, patient, shape, result };
  }
}

let turn: { shapes: Latest<PatientShape>; ended: Promise<unknown> } | undefined;

/** Resolves when the project holds the last shape and its morph, or the run was cancelled. */
export function followShape(shape: PatientShape): Promise<unknown> {
  if (!turn) {
    const shapes = new Latest<PatientShape>();
    const ended = morphSession.runLive("shape the synthetic patient", "Following the sliders", (work, run) => {
      run.signal.addEventListener("abort", () => {
        turn = undefined;
      });
      return follow(work, run, shapes);
    });
    turn = { shapes, ended };
  }
  turn.shapes.put(shape);
  return turn.ended;
}
