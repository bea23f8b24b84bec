// Routes opened files to the features.

import { attempt, notify } from "../kit/notices.ts";
import { navigate, useRoute } from "../kit/route.ts";
import { deliver } from "../work/deliver.ts";
import { carryOut } from "../work/files/decision.ts";
import { areDicomSlices, filesBelow } from "../work/files/folders.ts";
import type { Item, Opened } from "../work/files/opened.ts";
import { readFiles } from "../work/files/readFiles.ts";
import { decideRoles, ROLE_WORDS, type Role, rolesOpenTo, withRole } from "../work/files/roles.ts";
import { currentProject, edit, projectReady } from "../work/projectStore.ts";
import { cancelsRuns } from "../work/runner.ts";
import { giveScanTo, type ScanOwner, setScan, useScan } from "../work/scanStore.ts";
import { markSaved } from "../work/storage.ts";
import { FEATURES, type Feature } from "./features.ts";

const shownFeature = (): Feature | undefined => FEATURES.find(({ path }) => path === useRoute.getState().workspace);

/** The feature that is shown, unless an item is of a kind that only others can use. */
function featureFor(items: Item[]): Feature | undefined {
  const shown = shownFeature();
  const claimants = FEATURES.filter(({ claims }) => claims && items.some(claims));
  return claimants.length && !claimants.some((feature) => feature === shown) ? claimants[0] : shown;
}

function refuseRole({ name, mesh, landmarks }: Item, role: Role): void {
  const holds = mesh ? "a volume mesh" : landmarks ? "points" : "a surface";
  notify(
    "bad",
    `${name}: It holds ${holds}, which cannot be the ${ROLE_WORDS[role].toLowerCase()}. Choose another file.`,
  );
}

/**
 * A scan belongs to the patient or mesh that it came with, or else to the one that is shown. Where that is only the
 * sample, it waits for the next one.
 */
function placeScan({ scan, items, project }: Opened, roles: Role[]): void {
  const { morph, repair } = currentProject();
  const arrived: ScanOwner | undefined = roles.includes("repair")
    ? "repair"
    : project || roles.includes("patient") || roles.includes("label")
      ? "morph"
      : undefined;
  if (!scan) {
    if (arrived && useScan.getState().scan && !useScan.getState().subject) giveScanTo(arrived);
    return;
  }
  const isRepairShown = useRoute.getState().workspace === "repair" && repair.mesh;
  const owner = arrived ?? (isRepairShown ? "repair" : morph.shape ? undefined : "morph");
  setScan(scan, owner);
  if (!owner) notify("info", `${scan.name} is a scan. Now drop its segmentation, or a mesh that lies in it.`);
  else if (owner === "repair" && !currentProject().repair.result && !items[0]?.isTangled && arrived)
    void handOver("repair", true);
  else navigate(owner);
}

function putInProject(opened: Opened, role?: Role): void {
  const { items, project, problems, scan } = opened;
  if (project) {
    const { cohort, ...own } = project;
    markSaved(own);
    edit("open a project", () => own);
    if (cohort) void attempt(async () => FEATURES.find(({ takeCohort }) => takeCohort)?.takeCohort?.(cohort));
    const isMorphUnused = own.morph.shape && !own.morph.result;
    navigate(isMorphUnused && cohort ? "cohort" : isMorphUnused && own.repair.mesh ? "repair" : "morph");
  }
  if (items.length === 0) {
    placeScan(opened, []);
    return;
  }
  let placed = decideRoles(items, currentProject(), useRoute.getState().workspace);
  if (role && (role === "label" || !placed.some((one) => one.role === role))) {
    for (const item of items.filter((one) => rolesOpenTo(one).includes(role))) placed = withRole(placed, item, role);
  }
  // A mesh that comes with nothing but a scan is the patient's own, and wants only its materials.
  const hasScan = scan || (useScan.getState().scan && !useScan.getState().subject);
  if (hasScan && !role && items.length === 1 && items[0].mesh) placed = [{ item: items[0], role: "repair" }];
  carryOut({ placed, replaced: {}, adds: role !== undefined, isIncomplete: problems.length > 0 });
  placeScan(
    opened,
    placed.map((one) => one.role),
  );
}

export async function openFiles(files: File[], role?: Role): Promise<void> {
  const take = shownFeature()?.take;
  if (take && !role && files.some(({ name }) => !name.endsWith(".atlasmorph"))) return take(files);
  const isForPatient = role === undefined || role === "patient";
  await projectReady();
  const { morph } = currentProject();
  const opened = await readFiles(
    files,
    isForPatient ? FEATURES.find(({ takeBatch }) => takeBatch)?.takeBatch : undefined,
    isForPatient && !morph.automatic ? morph.atlas : undefined,
    isForPatient && !shownFeature()?.open,
  );
  if (!opened) return;
  const { items, project, warp } = opened;
  if (warp && items.length) return deliver((tasks) => tasks.writeWarped(warp, items));
  if (warp) return notify("info", "That is a saved warp. Drop it together with the files that it is to move.");
  if (role && !project && items.length > 0 && !items.some((item) => rolesOpenTo(item).includes(role)))
    return refuseRole(items[0], role);
  const open = featureFor(items)?.open;
  if (open && !role && !project) return open(items);
  if (cancelsRuns(() => putInProject(opened, role))) {
    notify("info", "The run was stopped for the new files. Undo brings back the earlier ones.");
  }
}

export async function openFolders(entries: FileSystemEntry[]): Promise<void> {
  const files = shownFeature()?.takeFolders ? [] : await filesBelow(entries).catch(() => []);
  if (await areDicomSlices(files)) return openFiles(files);
  const feature = [shownFeature(), ...FEATURES].find((one) => one?.takeFolders);
  await feature?.takeFolders?.(entries);
}

export async function handOver(path: string, starts: boolean): Promise<void> {
  navigate(path);
  await FEATURES.find((feature) => feature.path === path)?.receive?.(starts);
}
