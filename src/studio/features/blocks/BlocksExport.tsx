import { Download, Spline } from "lucide-react";
import { type ReactElement, useState } from "react";
import type { BlocksWork } from "../../../project/blocksWork.ts";
import { Button } from "../../kit/controls/Button.tsx";
import { type Choice, Select } from "../../kit/controls/fields.tsx";
import { attempt } from "../../kit/notices.ts";
import { navigate } from "../../kit/route.ts";
import { QuadraticChoice } from "../../review/export/QuadraticChoice.tsx";
import { deliver } from "../../work/deliver.ts";
import { outputStem } from "../../work/files/outputStem.ts";
import { withAtlas } from "../../work/morphEdits.ts";
import { morphSlot } from "../../work/sharedSlots.ts";
import { helper } from "../../work/taskWorker.ts";
import { useComputed } from "../../work/useComputed.ts";

export function UseAsAtlas({ work }: { work: BlocksWork }): ReactElement {
  const handOver = async (): Promise<void> => {
    const atlas = await attempt(() => helper.call((tasks) => tasks.modelledMesh(work)));
    if (!atlas) return;
    morphSlot.update("use the new mesh as the atlas", (morph) =>
      withAtlas(morph, { ...atlas, name: `${outputStem(work.surface.name)} atlas` }),
    );
    navigate("morph");
  };
  return (
    <Button look={work.result?.report.ok ? "primary" : "plain"} icon={Spline} onClick={handOver}>
      Use as atlas
    </Button>
  );
}

export function BlocksExport({ work }: { work: BlocksWork }): ReactElement {
  const { result, structure, surface } = work;
  const [extension, setExtension] = useState(".inp");
  const [quadratic, setQuadratic] = useState(false);
  const formats = useComputed((tasks) => tasks.outputFormats(), [])?.meshes ?? [];
  const stem = outputStem(surface.name);
  return (
    <>
      {result && (
        <>
          <Select
            label="Format"
            choices={formats.map(
              (format): Choice<string> => [format.extension, `${format.name} (${format.extension})`],
            )}
            value={extension}
            onChange={setExtension}
          />
          <p className="hint">Only an .inp deck holds the materials, supports and loads.</p>
          <QuadraticChoice value={quadratic} onChange={setQuadratic} />
          <Button
            icon={Download}
            onClick={() => deliver((tasks) => tasks.writeModel(work, `${stem}-mesh${extension}`, quadratic))}
          >
            {result.report.ok ? "Download mesh" : "Download anyway"}
          </Button>
        </>
      )}
      {structure && (
        <Button
          icon={Download}
          onClick={() => deliver((tasks) => tasks.writeStructure(structure, `${stem}-blocks.vtk`))}
        >
          Download the blocks
        </Button>
      )}
    </>
  );
}
