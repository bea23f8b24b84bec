import { create, type StoreApi, type UseBoundStore } from "zustand";
import type { Affine } from "../../../geometry/affine.ts";
import type { Vec3 } from "../../../geometry/vec3.ts";
import { manipulateHost } from "../../../hermite/host/bendHost.ts";
import { type Host, hostAround } from "../../../hermite/host/host.ts";
import { prepareMesh } from "../../../jobs/shapes/prepareMesh.ts";
import { pointsOf, type Shape } from "../../../jobs/shapes/shape.ts";
import type { HostWork } from "../../../project/hermiteWork.ts";
import type { Project } from "../../../project/project.ts";
import { attempt } from "../../kit/notices.ts";
import { CameraRig } from "../../view/viewport/cameraRig.ts";
import type { Item } from "../../work/files/opened.ts";
import { currentProject, edit, useHistory } from "../../work/projectStore.ts";
import { helper } from "../../work/taskWorker.ts";

export type HostStep = "Slave" | "Landmarks" | "Shape" | "Review" | "Export";

interface HostScreen {
  step: HostStep;
  /** What a click on a node does. A pivot may also be put on the slave. */
  tool: "select" | "fix" | "pivot";
  selected: number[];
  fixed: number[];
  /** Whether nodes that are neither selected nor fixed go along smoothly, or stay. */
  othersFollow: boolean;
  /** The middle of the selection, if absent. */
  pivot?: Vec3;
  /** During a drag, which is one edit when it ends. */
  draft?: Host;
}

export const hostRig: CameraRig = new CameraRig({ azimuth: -0.6, elevation: 0.2 });
const NOTHING_CHOSEN = { selected: [], fixed: [], pivot: undefined, draft: undefined };
export const useHostScreen: UseBoundStore<StoreApi<HostScreen>> = create<HostScreen>(() => ({
  step: "Shape",
  tool: "select",
  othersFollow: false,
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

const workOnAtlas = remembered(
  ({ atlas, options }: Project["morph"]): HostWork => ({
    slave: { kind: "mesh", mesh: prepareMesh(atlas).mesh },
    from: options.atlasLandmarks,
    to: options.patientLandmarks,
  }),
);
const defaultHost = remembered((slave: Shape): Host => hostAround(pointsOf(slave)));

/** Until something is done here, the slave is the morph's atlas. */
export const hostWorkOf = ({ host, morph }: Project): HostWork => host ?? workOnAtlas(morph);
export const hostOf = ({ host, slave }: HostWork): Host => host ?? defaultHost(slave);

// Nodes are chosen by number, which means nothing on another host.
useHistory.subscribe(({ project }, { project: earlier }) => {
  if (!project || !earlier || project.host === earlier.host) return;
  const [now, before] = [hostWorkOf(project), hostWorkOf(earlier)];
  if (now.slave !== before.slave || hostOf(now).counts.join() !== hostOf(before).counts.join())
    useHostScreen.setState(NOTHING_CHOSEN);
});

export function editHost(label: string, change: Partial<HostWork>): void {
  edit(label, (project) => ({ ...project, host: { ...hostWorkOf(project), ...change } }));
}

/** What was found for the old host goes with it. */
export const replaceHost = (label: string, host: Host | undefined, more: Partial<HostWork> = {}): void =>
  editHost(label, { host, fit: undefined, repaired: undefined, ...more });

export function resetHost(counts: Vec3): void {
  replaceHost("reset the host", hostAround(pointsOf(hostWorkOf(currentProject()).slave), counts), { mirrored: false });
}

/** The host, or the draft of it, with the selected nodes moved. */
export function movedHost(motion: Affine): Host {
  const { draft, selected, fixed, othersFollow } = useHostScreen.getState();
  const host = draft ?? hostOf(hostWorkOf(currentProject()));
  return manipulateHost(host, selected, othersFollow ? fixed : [...host.mesh.nodeIds.keys()], motion);
}

export async function fitToLandmarks(): Promise<void> {
  const work = hostWorkOf(currentProject());
  const { slave, from, to } = work;
  const result =
    from && to && (await attempt(() => helper.call((tasks) => tasks.fitHostTo(slave, from, to, hostOf(work).counts))));
  if (!result || hostWorkOf(currentProject()) !== work) return;
  replaceHost("fit the host", result.host, { fit: result.report, mirrored: result.report.mirrored });
  useHostScreen.setState({ step: "Review", pivot: undefined });
}

function shapeOf({ hermite, mesh, surface }: Item): Shape {
  return hermite ? { kind: "hermite", hermite } : mesh ? { kind: "mesh", mesh } : { kind: "surface", surface };
}

/** Named points are landmarks: of two lists the first is the slave's, and a lone one fills the first gap. The rest is the slave. */
export async function openInHost(items: Item[]): Promise<void> {
  const lists = items.flatMap(({ isNamed, landmarks }) => (isNamed && landmarks ? [landmarks] : []));
  const item = items.find(({ isNamed }) => !isNamed);
  const prepared = item && (await attempt(() => helper.call((tasks) => tasks.prepareShape(shapeOf(item)))));
  if (item && !prepared) return;
  const before: HostWork = prepared ? { slave: prepared.shape } : hostWorkOf(currentProject());
  const [from, to = before.to] = lists.length < 2 && before.from ? [before.from, ...lists] : lists;
  edit(`open ${items.map(({ name }) => name).join(", ")}`, (project) => ({
    ...project,
    host: { ...before, from, to, fit: undefined },
  }));
  useHostScreen.setState({ step: lists.length ? "Landmarks" : "Shape" });
}
