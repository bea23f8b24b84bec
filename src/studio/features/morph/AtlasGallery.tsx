import { type ReactElement, useState } from "react";
import type { Vec3 } from "../../../geometry/vec3.ts";
import { Dialog } from "../../kit/controls/containers.tsx";
import { type Choice, Segmented } from "../../kit/controls/fields.tsx";
import { attempt } from "../../kit/notices.ts";
import { COLOURS, css } from "../../view/drawing/colours.ts";
import { withAtlas } from "../../work/morphEdits.ts";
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
        {organ}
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
  const choose = async (organ: string): Promise<void> => {
    const name = organ + density;
    setBuilding(organ);
    const built = await attempt(() => helper.call((tasks) => tasks.builtinAtlas(name)));
    if (built)
      morphSlot.update(`use the built-in ${organ}`, (work) =>
        withAtlas(work, built.mesh, { name, landmarks: built.landmarks }),
      );
    onClose();
  };
  return (
    <Dialog title="Built-in atlases" onClose={onClose}>
      <p className="soft">Block-structured hexahedral meshes of synthetic shapes, each with its sets and landmarks.</p>
      <Segmented label="Density" choices={DENSITIES} value={density} onChange={setDensity} />
      <div className="gallery">
        {organs.map((organ) => (
          <Card key={organ} organ={organ} isBusy={building === organ} onChoose={() => choose(organ)} />
        ))}
      </div>
    </Dialog>
  );
}
