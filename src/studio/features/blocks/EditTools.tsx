import { type ReactElement, useState } from "react";
import { counted, rounded } from "../../../base/words.ts";
import { chordCounts, chordsOf, chordThrough, edgeKey } from "../../../blocks/chords.ts";
import {
  deleteBlocks,
  extrude,
  mergeBlocks,
  mergeVertices,
  mirrorBlocks,
  planeOfFace,
  splitAcross,
  weldVertices,
  wrapLayer,
} from "../../../blocks/edit.ts";
import type { Structure } from "../../../blocks/structure.ts";
import type { BlocksWork } from "../../../project/blocksWork.ts";
import { Button } from "../../kit/controls/Button.tsx";
import { type Choice, NumberField, Segmented, Slider } from "../../kit/controls/fields.tsx";
import { blocksSlot, editStructure, useBlocksScreen } from "./blocksSession.ts";
import { type Part, type PartKind, partsOf } from "./parts.ts";

const KINDS: Choice<PartKind>[] = [
  ["vertex", "Vertices"],
  ["edge", "Edges"],
  ["face", "Faces"],
  ["block", "Blocks"],
];

interface ToolProps {
  work: BlocksWork & { structure: Structure };
  /** The edge length of an element. */
  size: number;
  chosen: Part[];
}

function Action({
  name,
  when,
  change,
}: {
  name: string;
  when: boolean;
  change: (structure: Structure) => Structure;
}): ReactElement {
  return (
    <Button className="grow" disabled={!when} onClick={() => editStructure(name.toLowerCase(), change)}>
      {name}
    </Button>
  );
}

function EdgeTools({ work: { structure, counts = [] }, size, chosen }: ToolProps): ReactElement {
  const [share, setShare] = useState(0.5);
  const edge = chosen.at(-1)?.vertices as [number, number] | undefined;
  const chords = chordsOf(structure);
  const chord = edge && chordThrough(structure, chords, edge);
  const isOnChord = (entry: (typeof counts)[number]): boolean =>
    !!chord?.edges.some((ends) => edgeKey(...ends) === edgeKey(...entry.edge));
  return (
    <>
      <Slider
        label="Cut at"
        min={0.1}
        max={0.9}
        step={0.05}
        value={share}
        shown={`${Math.round(100 * share)}%`}
        onChange={setShare}
      />
      <Action
        name="Split across the edge"
        when={!!edge}
        change={(blocks) => (edge ? splitAcross(blocks, edge, share) : blocks)}
      />
      {edge && chord && (
        <NumberField
          label="Elements along it"
          placeholder={String(chordCounts(structure, [chord], { size })[0])}
          problemWith={(count) => (count > 0 && count < 1000 ? undefined : "Give a number between 0 and 1000.")}
          value={counts.find(isOnChord)?.count}
          onChange={(count) =>
            blocksSlot.edit("seed an edge", {
              counts: [
                ...counts.filter((entry) => !isOnChord(entry)),
                ...(count ? [{ edge, count: Math.ceil(count) }] : []),
              ],
            })
          }
        />
      )}
    </>
  );
}

function KindTools({ kind, ...props }: ToolProps & { kind: PartKind }): ReactElement {
  const indices = props.chosen.map(({ index }) => index);
  const [first, second] = indices;
  if (kind === "edge") return <EdgeTools {...props} />;
  return (
    <div className="row">
      {kind === "vertex" && (
        <Action name="Merge into one" when={indices.length > 1} change={(blocks) => mergeVertices(blocks, indices)} />
      )}
      {kind === "vertex" && (
        <Action name="Weld all that touch" when change={(blocks) => weldVertices(blocks, props.size / 10)} />
      )}
      {kind === "face" && (
        <Action name="Extrude" when={indices.length > 0} change={(blocks) => extrude(blocks, indices)} />
      )}
      {kind === "face" && (
        <Action
          name="Mirror in it"
          when={indices.length === 1}
          change={(blocks) => mirrorBlocks(blocks, planeOfFace(blocks, first))}
        />
      )}
      {kind === "block" && (
        <Action
          name="Merge the two"
          when={indices.length === 2}
          change={(blocks) => mergeBlocks(blocks, first, second)}
        />
      )}
      {kind === "block" && (
        <Action name="Delete" when={indices.length > 0} change={(blocks) => deleteBlocks(blocks, indices)} />
      )}
    </div>
  );
}

/** What can be done to the blocks, and to the parts that are picked. */
export function EditTools({ work, size }: Omit<ToolProps, "chosen">): ReactElement {
  const { kind, picked } = useBlocksScreen();
  const parts = partsOf(work.structure, kind);
  const chosen = picked.flatMap((key) => parts.find((part) => part.key === key) ?? []);
  return (
    <>
      <Segmented
        bare
        label="Pick"
        choices={KINDS}
        value={kind}
        onChange={(next) => useBlocksScreen.setState({ kind: next, picked: [] })}
      />
      <p className="hint" role="status">
        {chosen.length
          ? `${chosen.length > 2 ? counted(chosen.length, "part") : picked.join(" and ")} picked.`
          : "Click to pick. Drag a dot to move it across the view."}
      </p>
      <KindTools {...{ kind, work, size, chosen }} />
      <Button
        title={`A layer ${rounded(size / 2)} thick keeps the elements on the surface well shaped`}
        onClick={() => editStructure("wrap a layer", (blocks) => wrapLayer(blocks, size / 2))}
      >
        Wrap a layer round the outside
      </Button>
    </>
  );
}
