import type { Subdivision } from "../../hermite/subdivide.ts";
import type { Written } from "../../io/contents.ts";
import type { MorphResult } from "../../jobs/morph/result.ts";
import type { RepairOptions } from "../../jobs/repair/options.ts";
import type { RepairResult } from "../../jobs/repair/result.ts";
import type { Shape } from "../../jobs/shapes/shape.ts";
import { writeShape } from "../../jobs/shapes/shapeFiles.ts";
import type { MorphWork, RepairWork } from "../../project/project.ts";
import { repairRegionOfMorph, repairRegionOfRepair } from "../../project/repairRegion.ts";
import { type Frame, filmOf } from "../work/film/frames.ts";

type Outcome = MorphResult | RepairResult;

export function repairRegion(
  work: MorphWork | RepairWork,
  region: number,
  options: RepairOptions,
): Outcome | undefined {
  if ("atlas" in work) return work.result && repairRegionOfMorph(work, work.result, region, options);
  return work.result && repairRegionOfRepair(work, work.result, region, options);
}

/** The moments that a result holds itself. */
export function keyFrames(result: Outcome): Frame[] {
  const film = filmOf(result.mesh);
  return [
    ...("aligned" in result ? [film("Aligning", 0, { positions: result.aligned })] : []),
    film("Fitting", 0.5, { positions: result.unrepaired }),
    film("Repairing", 1, { positions: result.mesh.positions }),
  ];
}

/** Where the file's mesh is not ready though the shape was, a note says so. */
export function writeAnyShape(shape: Shape, name: string, subdivision?: Subdivision): Written {
  const { files, notes, converted } = writeShape(shape, name, subdivision);
  return { files, notes: converted?.ready === false ? [...notes, converted.verdict] : converted ? [] : notes };
}
