import { create, type StoreApi, type UseBoundStore } from "zustand";
import type { Affine } from "../../../geometry/affine.ts";
import type { Vec3 } from "../../../geometry/vec3.ts";
import { manipulateHost } from "../../../hermite/host/bendHost.ts";
import { type Host, hostAround } from "../../../hermite/host/host.ts";
import { prepareMesh } from "../../../jobs/shapes/prepareMesh.ts";
import { carry, pointsOf, type Shape } from "../../../jobs/shapes/shape.ts";
import type { Mesh } from "../../../mesh/mesh.ts";
import type { HostWork } from "../../../project/hermiteWork.ts";
import type { Project } from "../../../project/project.ts";
import { attempt } from "../../kit/notices.ts";
import { CameraRig } from "../../view/viewport/cameraRig.ts";
import type { Item } from "../../work/files/opened.ts";
import { Runner } from "../../work/runner.ts";
import { projectSlot, type Slot } from "../../work/slot.ts";
import { helper } from "../../work/taskWorker.ts";

export type HostStep = "Embedded mesh" | "Landmarks" | "Shape" | "Review" | "Export";

interface HostScreen {
  step: HostStep;
  /** What a click on a node does. A pivot may also be put on the embedded mesh. */
  tool: "select" | "fix" | "pivot";
  selected: number[];
  fixed: number[];
  /** Whether nodes that are neither selected nor fixed go along smoothly, or stay. */
  othersFollow: boolean;
  turnLoads: boolean;
  /** The middle of the selection, if absent. */
  pivot?: Vec3;
  /** The host during a drag, which becomes one edit when it ends. */
  draft?: Host;
}

export const hostRig: CameraRig = new CameraRig({ azimuth: -0.6, elevation: 0.2 });
const NOTHING_CHOSEN = { selected: [], fixed: [], pivot: undefined, draft: undefined };
export const useHostScreen: UseBoundStore<StoreApi<HostScreen>> = create<HostScreen>(() => ({
  step: "Shape",
  tool: "select",
  othersFollow: false,
  turnLoads: true,
  ...NOTHING_CHOSEN,
}));

/** `make`, once for each key, so that what is derived keeps its identity between renders. */
function remembered<Key extends object, Value>(make: (key: Key) => Value): (key: Key) => Value {
  const known = new WeakMap<Key, Value>();
  return (key) => {
    if (!known.has(key)) known.set(key, make(key));
    return known.get(key) as Value;
  };
}

const embeddedAtlas = remembered((atlas: Mesh): Shape => ({ kind: "mesh", mesh: prepareMesh(atlas).mesh }));
const workOnAtlas = remembered(
  ({ atlas, options }: Project["morph"]): HostWork => ({
    slave: embeddedAtlas(atlas),
    from: options.atlasLandmarks,
    to: options.patientLandmarks,
  }),
);
const defaultHost = remembered((embedded: Shape): Host => hostAround(pointsOf(embedded)));

/** Until something is done here, the embedded mesh is the morph's atlas. */
export const hostWorkOf = ({ host, morph }: Project): HostWork => host ?? workOnAtlas(morph);
export const hostOf = ({ host, slave: embedded }: HostWork): Host => host ?? defaultHost(embedded);

export const hostSlot: Slot<HostWork> = projectSlot("host", hostWorkOf, {
  results: { fit: undefined, repaired: undefined },
});
export const hostRunner: Runner<HostWork> = new Runner(hostSlot);

// Nodes are chosen by number, which means nothing on another host.
hostSlot.watch((now, before) => {
  if (before && (now.slave !== before.slave || hostOf(now).counts.join() !== hostOf(before).counts.join()))
    useHostScreen.setState(NOTHING_CHOSEN);
});

export function resetHost(counts: Vec3): void {
  hostSlot.edit("reset the host", { host: hostAround(pointsOf(hostSlot.read().slave), counts), mirrored: false });
}

/** The host, or the draft of it, with the selected nodes moved. */
export function movedHost(motion: Affine): Host {
  const { draft, selected, fixed, othersFollow } = useHostScreen.getState();
  const host = draft ?? hostOf(hostSlot.read());
  return manipulateHost(host, selected, othersFollow ? fixed : [...host.mesh.nodeIds.keys()], motion);
}

export async function fitToLandmarks(): Promise<void> {
  const isDone = await hostRunner.run("fit the host", async (work, run) => {
    const { slave: embedded, from, to } = work;
    if (!from || !to) return undefined;
    const { host, report } = await run.call((tasks) => tasks.fitHostTo(embedded, from, to, hostOf(work).counts));
    return { host, fit: report, mirrored: report.mirrored };
  });
  if (isDone) useHostScreen.setState({ step: "Review", pivot: undefined });
}

/** Repairs the embedded mesh as the host carries it. */
export async function repairCarried(): Promise<void> {
  const isDone = await hostRunner.run("repair the embedded mesh", async (work, run) => {
    const carried = carry(hostOf(work), work.slave, work.mirrored);
    if (carried.kind !== "mesh") return undefined;
    return { repaired: await run.call((tasks) => tasks.repairWithoutFrames(carried.mesh)) };
  });
  if (isDone) useHostScreen.setState({ step: "Review" });
}

function shapeOf({ hermite, mesh, surface }: Item): Shape {
  return hermite ? { kind: "hermite", hermite } : mesh ? { kind: "mesh", mesh } : { kind: "surface", surface };
}

/**
 * Named points are landmarks: of two lists the first is on the mesh, and a lone one fills the first gap.
 * Anything else is the mesh to embed.
 */
export async function openInHost(items: Item[]): Promise<void> {
  const lists = items.flatMap(({ isNamed, landmarks }) => (isNamed && landmarks ? [landmarks] : []));
  const item = items.find(({ isNamed }) => !isNamed);
  const prepared = item && (await attempt(() => helper.call((tasks) => tasks.prepareShape(shapeOf(item)))));
  if (item && !prepared) return;
  const before: HostWork = prepared ? { slave: prepared.shape } : hostSlot.read();
  const [from, to = before.to] = lists.length < 2 && before.from ? [before.from, ...lists] : lists;
  hostSlot.update(`open ${items.map(({ name }) => name).join(", ")}`, () => ({ ...before, from, to }));
  useHostScreen.setState({ step: lists.length ? "Landmarks" : "Shape" });
}
