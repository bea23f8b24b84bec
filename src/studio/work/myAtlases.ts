// The user's own atlases. They outlast the project, and each has its own key, so that two tabs lose none of each other's.

import { delMany, get, keys, set } from "idb-keyval";
import { create, type StoreApi, type UseBoundStore } from "zustand";
import type { Mesh } from "../../mesh/mesh.ts";
import { atlasOfRecord, atlasRecord, type KeptAtlas } from "../../project/keptAtlas.ts";
import { notify } from "../kit/notices.ts";
import { mayKeepWork } from "../kit/preferences.ts";
import { isTooLargeToStore } from "./weigh.ts";

const PREFIX = "atlasmorph atlas/";

interface MyAtlases {
  atlases: KeptAtlas[];
  /** The names of the stored ones that did not open. They are left untouched until the user removes them. */
  unopened: string[];
}

export const useMyAtlases: UseBoundStore<StoreApi<MyAtlases>> = create<MyAtlases>(() => ({
  atlases: [],
  unopened: [],
}));

const without = (name: string): KeptAtlas[] => useMyAtlases.getState().atlases.filter(({ mesh }) => mesh.name !== name);

function hold(atlas: KeptAtlas): void {
  const atlases = [...without(atlas.mesh.name), atlas].sort((a, b) => (a.mesh.name < b.mesh.name ? -1 : 1));
  useMyAtlases.setState({ atlases });
}

const namesInUse = ({ atlases, unopened }: MyAtlases = useMyAtlases.getState()): string[] => [
  ...atlases.map(({ mesh }) => mesh.name),
  ...unopened,
];

/** All of them, with those that are stored and were not read yet. */
export async function loadMyAtlases(): Promise<KeptAtlas[]> {
  try {
    for (const key of await keys<string>()) {
      const name = key.slice(PREFIX.length);
      if (!key.startsWith(PREFIX) || namesInUse().includes(name)) continue;
      const atlas = atlasOfRecord(await get(key));
      if (atlas) hold(atlas);
      else useMyAtlases.setState(({ unopened }) => ({ unopened: [...new Set([...unopened, name])] }));
    }
  } catch {
    // A browser may forbid storage. The user is told when an atlas cannot be stored.
  }
  return useMyAtlases.getState().atlases;
}

async function store(atlas: KeptAtlas): Promise<void> {
  const { name } = atlas.mesh;
  const warn = (cause: string): void =>
    notify("warn", `${name}: ${cause}, so it is in My atlases only until you leave.`);
  if (!mayKeepWork()) return;
  if (isTooLargeToStore(atlas)) return warn("It is too large to keep in the browser");
  try {
    await set(PREFIX + name, atlasRecord(atlas));
  } catch {
    warn("This browser could not store it");
  }
}

const isSameMesh = (a: Mesh, b: Mesh): boolean =>
  a.positions.length === b.positions.length && a.positions.every((value, i) => value === b.positions[i]);

/** A mesh that is kept under its name already is brought up to date. Another of that name gets a number. */
export async function keepAtlas({ mesh, landmarks }: KeptAtlas): Promise<KeptAtlas> {
  const isNamedAlike = ({ name }: Mesh): boolean => name === mesh.name || name.replace(/^\(\d+\) /, "") === mesh.name;
  const twin = (await loadMyAtlases()).find((other) => isNamedAlike(other.mesh) && isSameMesh(other.mesh, mesh));
  let name = twin?.mesh.name ?? mesh.name;
  // The number comes first, since the ending of a name tells the format.
  for (let number = 2; !twin && namesInUse().includes(name); number++) name = `(${number}) ${mesh.name}`;
  const atlas = { mesh: { ...mesh, name }, landmarks: landmarks ?? twin?.landmarks };
  hold(atlas);
  await store(atlas);
  return atlas;
}

export async function removeAtlas(name: string): Promise<void> {
  useMyAtlases.setState(({ unopened }) => ({
    atlases: without(name),
    unopened: unopened.filter((other) => other !== name),
  }));
  await delMany([PREFIX + name]);
}

/** For when the user lets the browser keep work again. */
export async function storeMyAtlases(): Promise<void> {
  for (const atlas of useMyAtlases.getState().atlases) await store(atlas);
}
