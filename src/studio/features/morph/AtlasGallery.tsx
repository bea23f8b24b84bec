import { type ReactElement, useState } from "react";
import type { KeptAtlas } from "../../../project/keptAtlas.ts";
import { Button } from "../../kit/controls/Button.tsx";
import { Dialog } from "../../kit/controls/containers.tsx";
import { type Choice, Segmented } from "../../kit/controls/fields.tsx";
import { attempt } from "../../kit/notices.ts";
import { withAtlas, withPatient } from "../../work/morphEdits.ts";
import { morphSlot } from "../../work/sharedSlots.ts";
import { helper } from "../../work/taskWorker.ts";
import { useComputed } from "../../work/useComputed.ts";
import { GalleryCard } from "./GalleryCard.tsx";
import { MyAtlases } from "./MyAtlases.tsx";
import "./gallery.css";

const DENSITIES: Choice<string>[] = [
  ["-coarse", "Coarse"],
  ["", "Medium"],
  ["-fine", "Fine"],
];

function Card({ organ, isBusy, onChoose }: { organ: string; isBusy: boolean; onChoose: () => void }): ReactElement {
  const thumbnail = useComputed((tasks) => tasks.atlasThumbnail(organ), [organ]);
  return (
    <GalleryCard
      name={organ[0].toUpperCase() + organ.slice(1).replace("-", " ")}
      {...{ thumbnail, isBusy, onChoose }}
    />
  );
}

export default function AtlasGallery({ onClose }: { onClose: () => void }): ReactElement {
  const organs = useComputed((tasks) => tasks.builtinNames(), []) ?? [];
  const [density, setDensity] = useState("");
  const [building, setBuilding] = useState<string>();
  const choose = async (organ: string, bringsPatient: boolean): Promise<void> => {
    const name = organ + density;
    setBuilding(organ);
    const built = await attempt(() => helper.call((tasks) => tasks.builtinAtlas(name)));
    const sample = bringsPatient ? await attempt(() => helper.call((tasks) => tasks.galleryPatient(organ))) : undefined;
    if (built)
      morphSlot.update(`use the built-in ${organ}`, (work) =>
        withAtlas(sample ? withPatient(work, sample) : work, built.mesh, { name, landmarks: built.landmarks }),
      );
    onClose();
  };
  const chooseOwn = ({ mesh, landmarks }: KeptAtlas): void => {
    morphSlot.update(`use ${mesh.name}`, (work) => withAtlas(work, mesh, { landmarks }));
    onClose();
  };
  return (
    <Dialog title="Atlases" onClose={onClose}>
      <MyAtlases onChoose={chooseOwn} />
      <h3>Built in</h3>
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
