import { Download, FolderOpen, MapPin } from "lucide-react";
import { type ReactElement, useState } from "react";
import { counted } from "../../../base/words.ts";
import { optionsToRun, pointsToCarry } from "../../../project/morphInputs.ts";
import { invertWarp } from "../../../register/warp/warp.ts";
import { Button } from "../../kit/controls/Button.tsx";
import { Disclosure } from "../../kit/controls/containers.tsx";
import { Checkbox, type Choice, Select } from "../../kit/controls/fields.tsx";
import { deliveryOf, stemFor, useExportChoices } from "../../review/export/exportChoices.ts";
import { FileCard } from "../../review/files/FileCards.tsx";
import { deliver } from "../../work/deliver.ts";
import { pickFiles, readFiles } from "../../work/files/readFiles.ts";
import { useProject } from "../../work/projectStore.ts";
import { morphSlot } from "../../work/sharedSlots.ts";
import { chooseFiles } from "../../work/shell.ts";
import { useComputed } from "../../work/useComputed.ts";

export function AtlasFrameChoice(): ReactElement {
  const hasLoads = useProject(({ morph }) => morph.atlas.source?.hasLoads && !morph.options.turnLoads);
  return (
    <Checkbox
      label="Export in the atlas's pose and unit"
      hint={hasLoads ? "Its loads hold only there." : "At the patient's size, but where the atlas lies."}
      value={useExportChoices((choices) => choices.inAtlasFrame)}
      onChange={(inAtlasFrame) => useExportChoices.setState({ inAtlasFrame })}
    />
  );
}

export function MorphExports(): ReactElement {
  return (
    <>
      <AtlasFrameChoice />
      <div className="stack tight">
        <Disclosure title="Landmarks carried along">
          <CarriedLandmarks />
        </Disclosure>
        <PairExport />
        <Disclosure title="The warp">
          <WarpExports />
        </Disclosure>
      </div>
    </>
  );
}

function PairExport(): ReactElement | undefined {
  const { atlasLandmarks, patientLandmarks } = optionsToRun(useProject((project) => project.morph));
  if (!atlasLandmarks || !patientLandmarks) return undefined;
  const save = (): Promise<void> =>
    deliver((tasks) => tasks.writePairs(atlasLandmarks, patientLandmarks, stemFor("morph")));
  return (
    <Disclosure title="Landmark pairs and pulls">
      <Button icon={Download} onClick={save}>
        Download the pairs
      </Button>
      <p className="hint">Two files, the atlas's and the patient's. With them the command line makes the same mesh.</p>
    </Disclosure>
  );
}

function CarriedLandmarks(): ReactElement {
  const work = useProject((project) => project.morph);
  const formats = useComputed((tasks) => tasks.outputFormats(), [])?.landmarks;
  const points = pointsToCarry(work);
  return (
    <>
      {points ? (
        <FileCard
          icon={MapPin}
          name={points.name}
          detail={counted(points.names.length, "point")}
          onRemove={work.carry && (() => morphSlot.edit("remove the points to carry", { carry: undefined }))}
        />
      ) : (
        <p className="hint">Landmarks or muscle paths on the atlas can be moved onto the patient.</p>
      )}
      <div className="row wrap">
        {points &&
          formats?.map(({ extension }) => (
            <Button
              key={extension}
              icon={Download}
              aria-label={`Download landmarks as ${extension}`}
              onClick={() =>
                deliver((tasks) => tasks.writeCarried(deliveryOf("morph"), `${stemFor("morph")}-landmarks${extension}`))
              }
            >
              {extension}
            </Button>
          ))}
        <Button icon={FolderOpen} onClick={() => chooseFiles("carry")}>
          Other points
        </Button>
      </div>
    </>
  );
}

const DIRECTIONS: Choice<boolean>[] = [
  [false, "Atlas to patient"],
  [true, "Patient to atlas"],
];

function WarpExports(): ReactElement {
  const [inverse, setInverse] = useState(false);
  const turnLoads = useProject(({ morph }) => morph.options.turnLoads === true);
  const name = `${stemFor("morph")}${inverse ? "-inverse" : ""}.warp`;
  const save = (): Promise<void> =>
    deliver(async (tasks) => tasks.writeWarpFile(await tasks.warpOf(deliveryOf("morph"), inverse), name));
  const apply = async (): Promise<void> => {
    const opened = await readFiles(await pickFiles());
    if (!opened) return;
    const saved = opened.warp && (inverse ? invertWarp(opened.warp) : opened.warp);
    await deliver(async (tasks) =>
      tasks.writeWarped(saved ?? (await tasks.warpOf(deliveryOf("morph"), inverse)), opened.items, turnLoads),
    );
  };
  return (
    <>
      <Select label="Direction" value={inverse} choices={DIRECTIONS} onChange={setInverse} />
      <div className="row">
        <Button className="grow" icon={Download} onClick={save}>
          Save the warp
        </Button>
        <Button className="grow" icon={FolderOpen} onClick={apply}>
          Apply to files
        </Button>
      </div>
      <p className="hint">
        It moves points, surfaces and meshes. Later, drop a saved warp together with the files to move.
      </p>
    </>
  );
}
