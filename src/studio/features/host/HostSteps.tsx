import { ArrowUpDown, Boxes, MapPin, RotateCw } from "lucide-react";
import { type ReactElement, useState } from "react";
import { counted } from "../../../base/words.ts";
import { centroidOf, gatherPoints } from "../../../geometry/points.ts";
import type { Vec3 } from "../../../geometry/vec3.ts";
import { nodePositions } from "../../../hermite/hermiteMesh.ts";
import { turnAbout } from "../../../hermite/host/bendHost.ts";
import { contentOf, type Shape } from "../../../jobs/shapes/shape.ts";
import type { HostWork } from "../../../project/hermiteWork.ts";
import { Button, LinkButton } from "../../kit/controls/Button.tsx";
import { Segmented, Slider, TextInput } from "../../kit/controls/fields.tsx";
import { attempt } from "../../kit/notices.ts";
import { describeHermite, describeMesh, describeSurface, FileCard, FilePrompt } from "../../review/files/FileCards.tsx";
import { axesOf } from "../../view/viewport/cameraRig.ts";
import { useProject } from "../../work/projectStore.ts";
import { helper } from "../../work/taskWorker.ts";
import { fitToLandmarks, hostOf, hostRig, hostSlot, movedHost, resetHost, useHostScreen } from "./hostSession.ts";

interface WorkProps {
  work: HostWork;
}

function describeShape(shape: Shape): string {
  if (shape.kind === "mesh") return describeMesh(shape.mesh);
  if (shape.kind === "hermite") return describeHermite(shape.hermite);
  return shape.kind === "surface" ? describeSurface(shape.surface) : counted(shape.landmarks.names.length, "point");
}

const DIRECTIONS = ["Host elements along", "Across", "Through"];
/** The most elements in each direction. Their product stays within what a host may have. */
const MOST = [7, 3, 3];

export function EmbeddedStep({ work }: WorkProps): ReactElement {
  const { counts } = hostOf(work);
  return (
    <>
      <p className="soft">
        The embedded mesh lies inside a box of a few curved elements, the host, and bends as the host does.
      </p>
      <FileCard icon={Boxes} name={contentOf(work.slave).name} detail={describeShape(work.slave)} />
      <FilePrompt title="Open another mesh to embed">A mesh, an EX file, a surface or points.</FilePrompt>
      {DIRECTIONS.map((label, axis) => (
        <Slider
          key={label}
          label={label}
          min={1}
          max={MOST[axis]}
          step={1}
          value={counts[axis]}
          shown={String(counts[axis])}
          onChange={(count) => resetHost(counts.with(axis, count) as Vec3)}
        />
      ))}
      <p className="hint">Changing these puts the host back at rest.</p>
    </>
  );
}

export function LandmarksStep({ work: { from, to } }: WorkProps): ReactElement {
  const { shape, options } = useProject((project) => project.morph);
  const takeSample = async (): Promise<void> => {
    const patient = await attempt(() => helper.call((tasks) => tasks.syntheticPatient(shape)));
    if (patient) hostSlot.edit("take the patient's landmarks", { to: patient.landmarks });
  };
  const lists = [
    ["from", from, "On the mesh"],
    ["to", to, "Targets"],
  ] as const;
  return (
    <>
      <p className="soft">The host is bent so that each landmark meets the target of the same name.</p>
      {lists.map(
        ([key, list, role]) =>
          list && (
            <FileCard
              key={key}
              icon={MapPin}
              name={list.name}
              detail={`${role} · ${counted(list.names.length, "landmark")}`}
              onRemove={() => hostSlot.edit("remove landmarks", { [key]: undefined })}
            />
          ),
      )}
      {!(from && to) && (
        <FilePrompt title={from ? "Open the targets" : "Open the mesh's landmarks"}>
          Four or more, not in one plane.
        </FilePrompt>
      )}
      {!to && shape && from && from === options.atlasLandmarks && (
        <Button onClick={takeSample}>Use the synthetic patient's</Button>
      )}
      {from && to && (
        <div className="row">
          <Button className="grow" onClick={fitToLandmarks}>
            Fit the host
          </Button>
          <Button
            look="quiet"
            icon={ArrowUpDown}
            onClick={() => hostSlot.edit("swap the landmarks", { from: to, to: from })}
          >
            Swap
          </Button>
        </div>
      )}
    </>
  );
}

const AXES: Record<string, Vec3> = { X: [1, 0, 0], Y: [0, 1, 0], Z: [0, 0, 1] };
const degreesOf = (text: string): number =>
  text.trim() ? Number(text.replace(",", ".").replace("−", "-").replace("°", "")) : Number.NaN;

const HINTS = {
  select: "Click the host's nodes to select them. Drag one, or use the arrow keys, to move them all.",
  fix: "Click the nodes that must stay where they are while others follow.",
  pivot: "Click a node or the embedded mesh. Without a pivot, a turn is about the middle of the selection.",
};

export function ShapeStep({ work }: WorkProps): ReactElement {
  const { tool, selected, fixed, othersFollow, pivot } = useHostScreen();
  const [axis, setAxis] = useState("View");
  const [angle, setAngle] = useState("15");
  const set = useHostScreen.setState;
  const turn = (): void => {
    const centre = pivot ?? centroidOf(gatherPoints(nodePositions(hostOf(work).mesh), selected));
    const direction = AXES[axis] ?? axesOf(hostRig.pose.getState()).towardsEye;
    hostSlot.edit("turn host nodes", { host: movedHost(turnAbout(centre, direction, degreesOf(angle))) });
  };
  return (
    <>
      <Segmented
        label="A click"
        value={tool}
        choices={
          [
            ["select", "Selects"],
            ["fix", "Fixes"],
            ["pivot", "Pivot"],
          ] as const
        }
        onChange={(value) => set({ tool: value, ...(value === "fix" && { othersFollow: true }) })}
      />
      <p className="hint">{HINTS[tool]}</p>
      <Segmented
        label="Other nodes"
        value={othersFollow}
        choices={[
          [false, "Stay"],
          [true, "Follow"],
        ]}
        onChange={(value) => set({ othersFollow: value })}
      />
      <div className="row hint number">
        <span className="grow" role="status">
          {selected.length} selected, {fixed.length} fixed
        </span>
        <LinkButton onClick={() => set({ selected: [], fixed: [], pivot: undefined })}>Clear</LinkButton>
      </div>
      <Segmented
        label="Turn about"
        value={axis}
        choices={["View", "X", "Y", "Z"].map((name) => [name, name] as const)}
        onChange={setAxis}
      />
      <div className="field">
        <span aria-hidden>Angle, °</span>
        <TextInput
          label="Angle in degrees"
          value={angle}
          onChange={setAngle}
          problemWith={(text) => (Number.isFinite(degreesOf(text)) ? undefined : "A number of degrees.")}
        />
      </div>
      <div className="row">
        <Button className="grow" icon={RotateCw} disabled={selected.length === 0} onClick={turn}>
          Turn the selection
        </Button>
        <Button look="quiet" disabled={!work.host} onClick={() => resetHost(hostOf(work).counts)}>
          Reset
        </Button>
      </div>
    </>
  );
}
