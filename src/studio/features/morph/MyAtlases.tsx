import { Download, Trash2 } from "lucide-react";
import { type ReactElement, useEffect, useState } from "react";
import { counted } from "../../../base/words.ts";
import type { KeptAtlas } from "../../../project/keptAtlas.ts";
import { Button, IconButton, LinkButton } from "../../kit/controls/Button.tsx";
import { attempt } from "../../kit/notices.ts";
import { deliver } from "../../work/deliver.ts";
import { loadMyAtlases, removeAtlas, useMyAtlases } from "../../work/myAtlases.ts";
import { useComputed } from "../../work/useComputed.ts";
import { GalleryCard } from "./GalleryCard.tsx";

type OnChoose = (atlas: KeptAtlas) => void;

function Entry({ atlas, onChoose }: { atlas: KeptAtlas; onChoose: OnChoose }): ReactElement {
  const { mesh, landmarks } = atlas;
  const thumbnail = useComputed((tasks) => tasks.meshThumbnail({ ...mesh, source: undefined }), [mesh]);
  // Undo does not reach the gallery, so removing takes a second click.
  const [isAsking, setAsking] = useState(false);
  return (
    <div className="gallery-entry">
      <GalleryCard name={mesh.name} thumbnail={thumbnail} onChoose={() => onChoose(atlas)}>
        {landmarks && counted(landmarks.names.length, "landmark")}
      </GalleryCard>
      {isAsking ? (
        <div className="row">
          <Button className="grow" onClick={() => attempt(() => removeAtlas(mesh.name))}>
            Remove
          </Button>
          <Button autoFocus className="grow" onClick={() => setAsking(false)}>
            Keep
          </Button>
        </div>
      ) : (
        <div className="row">
          <Button
            look="quiet"
            className="grow"
            icon={Download}
            aria-label={`Export ${mesh.name}`}
            onClick={() => deliver((tasks) => tasks.writeAtlas(atlas))}
          >
            Export
          </Button>
          <IconButton icon={Trash2} label={`Remove ${mesh.name}`} onClick={() => setAsking(true)} />
        </div>
      )}
    </div>
  );
}

/** The gallery's shelf of the user's own atlases. It is not shown while it is empty. */
export function MyAtlases({ onChoose }: { onChoose: OnChoose }): ReactElement | undefined {
  const { atlases, unopened } = useMyAtlases();
  useEffect(() => void loadMyAtlases(), []);
  if (atlases.length + unopened.length === 0) return undefined;
  return (
    <section className="stack" aria-label="My atlases">
      <h3>My atlases</h3>
      <div className="gallery">
        {atlases.map((atlas) => (
          <Entry key={atlas.mesh.name} atlas={atlas} onChoose={onChoose} />
        ))}
      </div>
      {unopened.map((name) => (
        <p key={name} className="hint">
          {name} did not open: it is damaged, or from a newer studio.{" "}
          <LinkButton onClick={() => attempt(() => removeAtlas(name))}>Remove it</LinkButton>
        </p>
      ))}
    </section>
  );
}
