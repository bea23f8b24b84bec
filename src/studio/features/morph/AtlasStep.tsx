import { Boxes, LayoutGrid, MapPin } from "lucide-react";
import { type ReactElement, useState } from "react";
import { counted } from "../../../base/words.ts";
import { Button } from "../../kit/controls/Button.tsx";
import { describeMesh, FileCard, FilePrompt } from "../../review/files/FileCards.tsx";
import { editOptions } from "../../work/morphEdits.ts";
import { useProject } from "../../work/projectStore.ts";
import { AtlasGallery } from "./AtlasGallery.tsx";

export function AtlasStep(): ReactElement {
  const { atlas, options } = useProject((project) => project.morph);
  const [showsGallery, setShowsGallery] = useState(false);
  const landmarks = options.atlasLandmarks;
  return (
    <>
      <FileCard icon={Boxes} name={atlas.name} detail={describeMesh(atlas)} />
      {landmarks && (
        <FileCard
          icon={MapPin}
          name={landmarks.name}
          detail={`${counted(landmarks.names.length, "landmark")} on the atlas`}
          onRemove={() => editOptions("remove the atlas's landmarks", { atlasLandmarks: undefined })}
        />
      )}
      <FilePrompt wanted="atlas" title="Open your own atlas">
        A volume mesh. Its ids, sets, materials and loads are kept.
      </FilePrompt>
      <Button icon={LayoutGrid} onClick={() => setShowsGallery(true)}>
        Choose a built-in atlas
      </Button>
      {showsGallery && <AtlasGallery onClose={() => setShowsGallery(false)} />}
    </>
  );
}
