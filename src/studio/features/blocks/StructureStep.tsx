import { Boxes } from "lucide-react";
import { type ReactElement, useState } from "react";
import { counted } from "../../../base/words.ts";
import type { MapMethod } from "../../../blocks/mapStructure.ts";
import type { Structure } from "../../../blocks/structure.ts";
import type { BlocksWork } from "../../../project/blocksWork.ts";
import { Button } from "../../kit/controls/Button.tsx";
import { Disclosure } from "../../kit/controls/containers.tsx";
import { type Choice, Select } from "../../kit/controls/fields.tsx";
import { FileCard, FilePrompt } from "../../review/files/FileCards.tsx";
import { useComputed } from "../../work/useComputed.ts";
import { blocksSlot, replaceStructure } from "./blocksSession.ts";
import { EditTools } from "./EditTools.tsx";

const METHODS: Choice<MapMethod>[] = [
  ["warp", "Our warp"],
  ["thesis", "ICP, normals, spline"],
];

function Templates({ work: { surface, structure } }: { work: BlocksWork }): ReactElement {
  const names = useComputed((tasks) => tasks.structureNames(), []) ?? ["femur"];
  // The empty name stands for the blocks at hand.
  const [name, setName] = useState(structure ? "" : "femur");
  const [method, setMethod] = useState<MapMethod>("warp");
  const [busy, setBusy] = useState(false);
  const template: Structure | string = name || structure || "femur";
  const choices = [
    ...(structure ? [["", "These blocks"] as const] : []),
    ...names.map((one): Choice<string> => [one, `Built-in ${one}`]),
  ];
  const map = async (): Promise<void> => {
    setBusy(true);
    await replaceStructure("map blocks onto the surface", (tasks) => tasks.mapOnto(template, surface, method));
    setBusy(false);
  };
  return (
    <>
      <Select
        label="Template"
        choices={choices}
        value={typeof template === "string" ? template : ""}
        onChange={setName}
      />
      <Select label="Mapped by" choices={METHODS} value={method} onChange={setMethod} />
      <Button disabled={busy} onClick={map}>
        {busy ? "Mapping…" : "Map onto the surface"}
      </Button>
      <FilePrompt title="Open a block structure">Hexahedra in a VTK file, one for each block.</FilePrompt>
    </>
  );
}

/** `size` is an element's; `isEditable` unless a block is no hexahedron. */
export function StructureStep({
  work,
  size,
  isEditable,
}: {
  work: BlocksWork;
  size: number;
  isEditable: boolean;
}): ReactElement {
  const { surface, structure } = work;
  return (
    <>
      {structure ? (
        <>
          <FileCard
            icon={Boxes}
            name={structure.name}
            detail={counted(structure.types.length, "block")}
            onRemove={() => blocksSlot.edit("remove the blocks", { structure: undefined, counts: undefined })}
          />
          {isEditable && <EditTools work={{ ...work, structure }} size={size} />}
        </>
      ) : (
        <>
          <p className="soft">
            With no blocks, the surface is filled automatically. Blocks take more care, and give rows of elements that
            follow the shape.
          </p>
          <Button
            icon={Boxes}
            onClick={() => replaceStructure("start from a box", (tasks) => tasks.boxAround(surface))}
          >
            Start from a box
          </Button>
        </>
      )}
      <Disclosure title="Map a template" startOpen={!structure}>
        <Templates work={work} />
      </Disclosure>
    </>
  );
}
