import { type ReactElement, useMemo, useState } from "react";
import { useStore } from "zustand";
import { type Box, centroidOf, gatherPoints } from "../../../geometry/points.ts";
import type { BlocksResult } from "../../../jobs/blocks/result.ts";
import { type Mesh, nodesOf } from "../../../mesh/mesh.ts";
import { Slider } from "../../kit/controls/fields.tsx";
import { jrField, paintOf } from "../../review/colourField.ts";
import { Histogram } from "../../review/Histogram.tsx";
import { MeshView } from "../../view/drawing/MeshView.tsx";
import { Viewport } from "../../view/viewport/Viewport.tsx";
import { blocksRig, blocksRunner } from "./blocksSession.ts";

/** Per element, 1 if its centre is beyond `share` of the way from the front of the box to its back. */
function behindCut(mesh: Mesh, { min, max }: Box, share: number): Uint8Array {
  return mesh.types.map((_, e) =>
    Number(centroidOf(gatherPoints(mesh.positions, nodesOf(mesh, e)))[1] > min[1] + share * (max[1] - min[1])),
  );
}

/** The mesh by its JR: as it is being made, or `result` once it is. */
export function MeshedStage({ mesh, result, home }: { mesh: Mesh; result?: BlocksResult; home: Box }): ReactElement {
  const { player } = blocksRunner;
  const { frames, at } = useStore(player.state);
  const [cut, setCut] = useState(0);
  const frame = result ? undefined : frames.at(Math.round(at));
  const field = useMemo(
    () => (result ? jrField(result.quality.jr, result.quality.defect) : frame && jrField(frame.jr)),
    [result, frame],
  );
  const paint = useMemo(() => field && paintOf(field), [field]);
  const shown = useMemo(() => (cut ? behindCut(mesh, home, cut) : undefined), [mesh, home, cut]);
  const card = (
    <section className="card stack" aria-label="Colours">
      <strong>Jacobian ratio</strong>
      {field && <Histogram field={field} />}
      <Slider
        label="Cut open"
        min={0}
        max={0.9}
        step={0.02}
        value={cut}
        shown={`${Math.round(100 * cut)}%`}
        onChange={setCut}
      />
    </section>
  );
  return (
    <Viewport label="Mesh" rig={blocksRig} home={home} unit={result?.report.unit} aside={card}>
      <MeshView {...{ mesh, paint, shown }} positions={frame && player.positionsAt(at)} />
    </Viewport>
  );
}
