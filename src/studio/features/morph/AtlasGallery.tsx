import { type ReactElement, useState } from "react";
import type { Vec3 } from "../../../geometry/vec3.ts";
import { Button } from "../../kit/controls/Button.tsx";
import { Dialog } from "../../kit/controls/containers.tsx";
import { type Choice, Segmented } from "../../kit/controls/fields.tsx";
import { attempt } from "../../kit/notices.ts";
import { COLOURS, css } from "../../view/drawing/colours.ts";
import { withAtlas, withPatient } from "../../work/morphEdits.ts";
import { morphSlot } from "../../work/sharedSlots.ts";
import { helper } from "../../work/taskWorker.ts";
import { useComputed } from "../../work/useComputed.ts";
import "./gallery.css";

const DENSITIES: Choice<string>[] = [
  ["-coarse", "Coarse"],
  ["", "Medium"],
  ["-fine", "Fine"],
];

function Card({ organ, isBusy, onChoose }: { organ: string; isBusy: boolean; onChoose: () => void }): ReactElement {
  const thumbnail = useComputed((tasks) => tasks.atlasThumbnail(organ), [organ]);
  return (
    <button type="button" className="gallery-card well stack tight" onClick={onChoose}>
      <svg viewBox="-50 -50 100 100" aria-hidden>
        {thumbnail?.layers.map(({ path, light }) => (
          <path
            key={path}
            d={path}
            fill={css(COLOURS.atlas.map((channel) => Math.round(channel * (0.6 + 0.5 * light))) as Vec3)}
          />
        ))}
      </svg>
      <strong className="row">
        {organ.replace("-", " ")}
        {(isBusy || !thumbnail) && <span className="spinner" />}
      </strong>
      <span className="hint">{thumbnail?.sets.join(", ").toLowerCase()}</span>
    </button>
  );
}

export function AtlasGallery({ onClose }: { onClose: () => void }): ReactElement {
  const organs = useComputed((tasks) => tasks.builtinNames(), []) ?? [];
  const [density, setDensity] = useState("");
  const [building, setBuilding] = useState<string>();
  const choose = async (organ: string, bringsPatient: boolean): Promise<void> => {
    const name = organ + density;
    setBuilding(organ);
    const built = await attempt(() => helper.call((tasks) => tasks.builtinAtlas(name)));
    const sample = bringsPatient ? await attempt(() => helper.call((tasks) => tasks.samplePatient(organ))) : undefined;
    if (built)
      morphSlot.update(`use the built-in ${organ}`, (work) =>
        withAtlas(sample ? withPatient(work, sample.surface) : work, built.mesh, { name, landmarks: built.landmarks }),
      );
    onClose();
  };
  return (
    <Dialog title="Built-in atlases" onClose={onClose}>
      <p className="soft">
        Hexahedral meshes of synthetic shapes, each with its sets, its landmarks and a synthetic patient to try it on.
      </p>
      <Segmented label="Density" choices={DENSITIES} value={density} onChange={setDensity} />
      <div className="gallery">
        {organs.map((organ) => (
          <div key={organ} className="gallery-entry">
            <Card organ={organ} isBusy={building === organ} onChoose={() => choose(organ, false)} />
            <Button look="quiet" aria-description={organ} onClick={() => choose(organ, true)}>
              Try on a patient
            </Button>
          </div>
        ))}
      </div>
    </Dialog>
  );
}
