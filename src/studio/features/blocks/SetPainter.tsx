import { Paintbrush } from "lucide-react";
import { type ReactElement, useMemo, useState } from "react";
import { counted } from "../../../base/words.ts";
import { type Box, centroidOf, gatherPoints } from "../../../geometry/points.ts";
import type { BlocksResult } from "../../../jobs/blocks/result.ts";
import { flagsAt, indicesWhere, type NamedSet, nodesOf } from "../../../mesh/mesh.ts";
import { elementOfFace, faceCorners, skinOf } from "../../../mesh/skin.ts";
import { Button } from "../../kit/controls/Button.tsx";
import { type Choice, Segmented, Select } from "../../kit/controls/fields.tsx";
import { COLOURS, type Paint } from "../../view/drawing/colours.ts";
import { MeshView } from "../../view/drawing/MeshView.tsx";
import { dab, useBrush, useStroke } from "../../view/viewport/brush.tsx";
import { Viewport } from "../../view/viewport/Viewport.tsx";
import { blocksRig, blocksSlot } from "./blocksSession.ts";

type Kind = "nodeSets" | "elementSets";

const NOUNS: Record<Kind, string> = { nodeSets: "node", elementSets: "element" };
const MODES: Choice<number>[] = [
  [1, "Paint"],
  [0, "Erase"],
];

/** Shows one set of the mesh, and lets the brush change it. It takes nodes on the surface, and elements at any depth. */
export function SetPainter({ result, home }: { result: BlocksResult; home: Box }): ReactElement {
  const { mesh } = result;
  const all = (["nodeSets", "elementSets"] as const).flatMap((kind) =>
    mesh[kind].map((set) => ({ kind, set, key: `${kind} ${set.name}` })),
  );
  const [key, setKey] = useState("");
  const [value, setValue] = useState(1);
  const { kind, set } = all.find((entry) => entry.key === key) ?? all[0];
  const { radius, slider } = useBrush(mesh.positions);
  // Painting changes the sets alone, which drawing does not read.
  const [drawn] = useState(mesh);
  const { centres, onSkin } = useMemo(
    () => ({
      centres: Float64Array.from(
        [...drawn.types.keys()].flatMap((e) => centroidOf(gatherPoints(drawn.positions, nodesOf(drawn, e)))),
      ),
      onSkin: flagsAt(skinOf(drawn).nodes, drawn.nodeIds.length),
    }),
    [drawn],
  );
  const points = kind === "nodeSets" ? drawn.positions : centres;
  const keep = (label: string, of: Kind, next: NamedSet): void => {
    const sets = mesh[of].some(({ name }) => name === next.name)
      ? mesh[of].map((other) => (other.name === next.name ? next : other))
      : [...mesh[of], next];
    blocksSlot.edit(label, { result: { ...result, mesh: { ...mesh, [of]: sets } } });
  };
  const flags = useMemo(() => flagsAt(set.members, points.length / 3), [set, points]);
  const { tool, painted } = useStroke(
    flags,
    (before, { point }) => dab(before, points, point, radius, value),
    (after) =>
      keep(`paint ${set.name}`, kind, {
        ...set,
        members: indicesWhere(
          kind === "nodeSets" ? after.map((flag, node) => flag & (onSkin[node] | flags[node])) : after,
        ),
      }),
  );
  const paint = useMemo((): Paint => {
    const isIn = (slot: number): boolean =>
      kind === "nodeSets" ? faceCorners(drawn, slot).some((node) => painted[node]) : painted[elementOfFace(slot)] > 0;
    return { per: "face", colourOf: (slot) => (isIn(slot) ? COLOURS.painted : COLOURS.patient) };
  }, [drawn, kind, painted]);
  const add = (of: Kind): void => {
    const name = `${NOUNS[of].toUpperCase()}S${mesh[of].length + 1}`;
    keep(`add ${name}`, of, { name, members: new Uint32Array() });
    setKey(`${of} ${name}`);
    setValue(1);
  };
  const card = (
    <section className="card stack" aria-label="Sets">
      <Select
        bare
        label="Set"
        choices={all.map((entry): Choice<string> => [entry.key, `${entry.set.name} (${NOUNS[entry.kind]}s)`])}
        value={`${kind} ${set.name}`}
        onChange={setKey}
      />
      <p className="hint" role="status">
        {counted(set.members.length, NOUNS[kind])} in the set
      </p>
      <Segmented bare label="Brush" choices={MODES} value={value} onChange={setValue} />
      {slider}
      {(["nodeSets", "elementSets"] as const).map((of) => (
        <Button key={of} icon={Paintbrush} onClick={() => add(of)}>
          New {NOUNS[of]} set
        </Button>
      ))}
    </section>
  );
  return (
    <Viewport label="Mesh" rig={blocksRig} unit={result.report.unit} aside={card} {...{ home, tool }}>
      <MeshView mesh={drawn} paint={paint} pickable />
    </Viewport>
  );
}
