import { Check } from "lucide-react";
import { type ReactElement, useMemo, useState } from "react";
import { counted } from "../../../../base/words.ts";
import { boundingBox } from "../../../../geometry/points.ts";
import { floodFill } from "../../../../mesh/floodFill.ts";
import { flagsAt, indicesWhere, type Mesh, nodeCountOf } from "../../../../mesh/mesh.ts";
import { faceCorners, skinOf } from "../../../../mesh/skin.ts";
import { Button } from "../../../kit/controls/Button.tsx";
import { type Choice, Segmented, Slider, TextInput } from "../../../kit/controls/fields.tsx";
import { COLOURS, type Paint } from "../../../view/drawing/colours.ts";
import { MeshView } from "../../../view/drawing/MeshView.tsx";
import { dab, useBrush, useStroke } from "../../../view/viewport/brush.tsx";
import { CameraRig } from "../../../view/viewport/cameraRig.ts";
import type { Hit } from "../../../view/viewport/pointer.ts";
import { Viewport } from "../../../view/viewport/Viewport.tsx";
import { setNamesOf } from "../../../work/morphEdits.ts";
import { useProject } from "../../../work/projectStore.ts";
import { morphSlot } from "../../../work/sharedSlots.ts";
import { showScreen } from "../morphSession.ts";
import { SideScreenLayout } from "./SideScreenLayout.tsx";

type Mode = "paint" | "fill" | "erase";

const MODES: Choice<Mode>[] = [
  ["paint", "Paint"],
  ["fill", "Flood-fill"],
  ["erase", "Erase"],
];

function freshSetName(atlas: Mesh): string {
  let number = 1;
  while (setNamesOf(atlas).includes(`PAINTED${number}`)) number++;
  return `PAINTED${number}`;
}

/** Replaces the node set `old` by one of `members`. A surface that had `old`, or had no set, is given the new one. */
function keepSet(label: string, old: string, name: string, members: Uint32Array): void {
  morphSlot.update(label, (work) => {
    const others = work.atlas.nodeSets.filter((set) => set.name !== old);
    const nodeSets = members.length ? [...others, { name, members }] : others;
    const { labels = [] } = work.options;
    const taker = labels.find(({ set }) => set === old) ?? labels.find(({ set }) => !set);
    const set = members.length ? name : "";
    return {
      ...work,
      atlas: { ...work.atlas, nodeSets },
      options: { ...work.options, labels: labels.map((other) => (other === taker ? { ...other, set } : other)) },
    };
  });
}

export default function PaintSetScreen(): ReactElement {
  const atlas = useProject(({ morph }) => morph.atlas);
  const { positions } = atlas;
  const [name, setName] = useState(() => freshSetName(atlas));
  const [mode, setMode] = useState<Mode>("paint");
  const [crease, setCrease] = useState(30);
  const { radius, slider } = useBrush(positions);
  const rig = useMemo(() => new CameraRig(), []);
  const home = useMemo(() => boundingBox(positions), [positions]);
  const skin = useMemo(() => skinOf(atlas), [atlas]);
  const members = atlas.nodeSets.find((set) => set.name === name)?.members;
  const kept = useMemo(() => flagsAt(members ?? [], nodeCountOf(atlas)), [members, atlas]);

  const apply = (flags: Uint8Array, { point, face = -1 }: Hit): Uint8Array => {
    if (mode !== "fill") return dab(flags, positions, point, radius, Number(mode === "paint"));
    const filled = flags.slice();
    for (const slot of floodFill(skin, positions, face, crease))
      for (const node of faceCorners(atlas, slot)) filled[node] = 1;
    return filled;
  };
  const { tool, painted } = useStroke(kept, apply, (flags) => {
    const onSkin = flagsAt(skin.nodes, flags.length);
    keepSet(`paint ${name}`, name, name, indicesWhere(flags.map((flag, node) => flag & onSkin[node])));
  });
  const paint = useMemo(
    (): Paint => ({
      per: "face",
      colourOf: (slot) => (faceCorners(atlas, slot).every((node) => painted[node]) ? COLOURS.painted : COLOURS.patient),
    }),
    [atlas, painted],
  );

  const problemWith = (text: string): string | undefined => {
    if (!/^[A-Za-z]\w*$/.test(text)) return "Letters, digits and _, starting with a letter.";
    const isTaken = setNamesOf(atlas).some((other) => other !== name && other.toLowerCase() === text.toLowerCase());
    return isTaken ? "The atlas has a set of this name." : undefined;
  };
  const rename = (text: string): void => {
    if (members) keepSet(`rename ${name}`, name, text, members);
    setName(text);
  };
  const panel = (
    <>
      <div className="field">
        <span aria-hidden>Name</span>
        <TextInput label="Name" value={name} onChange={rename} problemWith={problemWith} />
      </div>
      <Segmented bare label="Tool" choices={MODES} value={mode} onChange={setMode} />
      {mode === "fill" ? (
        <Slider
          label="Stop at creases over"
          min={5}
          max={90}
          step={5}
          value={crease}
          shown={`${crease}°`}
          onChange={setCrease}
        />
      ) : (
        slider
      )}
      <p role="status">{counted(members?.length ?? 0, "node")} in the set</p>
    </>
  );
  const done = (
    <Button look="primary" icon={Check} onClick={() => showScreen(undefined)}>
      Done
    </Button>
  );
  return (
    <SideScreenLayout
      title="Paint a set"
      lead="Mark the faces of the atlas that are to meet one of the patient's surfaces. Drag beside the model to turn it."
      panel={panel}
      action={done}
    >
      <Viewport label="Atlas" {...{ rig, home, tool }}>
        <MeshView mesh={atlas} paint={paint} pickable />
      </Viewport>
    </SideScreenLayout>
  );
}
