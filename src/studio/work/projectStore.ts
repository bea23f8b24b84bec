import { create, type StoreApi, type UseBoundStore } from "zustand";
import type { Project } from "../../project/project.ts";

interface Edit {
  /** For people, after "Undo:". */
  label: string;
  /** The project on the other side of the edit. It shares its arrays with its neighbours. */
  project: Project;
}

export interface History {
  /** Absent only while the studio is opening. */
  project?: Project;
  past: Edit[];
  future: Edit[];
}

const MOST_EDITS = 60;

export const useHistory: UseBoundStore<StoreApi<History>> = create<History>(() => ({ past: [], future: [] }));

/** Workspaces are shown only once there is a project, so they may count on it. */
export const currentProject = (): Project => useHistory.getState().project as Project;

export const useProject = <Part>(select: (project: Project) => Part): Part =>
  useHistory(({ project }) => select(project as Project));

/** Starts afresh, with nothing to undo. */
export function startProject(project: Project): void {
  useHistory.setState({ project, past: [], future: [] });
}

/** The one way to change the project. With `merge`, edits in a row under one label, as from a slider, undo as one. */
export function edit(label: string, change: (project: Project) => Project, merge: boolean = false): void {
  const { past, future } = useHistory.getState();
  const project = currentProject();
  const joins = merge && future.length === 0 && past.at(-1)?.label === label;
  useHistory.setState({
    project: change(project),
    past: joins ? past : [...past, { label, project }].slice(-MOST_EDITS),
    future: [],
  });
}

/** Changes some fields of one workspace's part of the project. */
export function editWork<Key extends keyof Project>(
  key: Key,
  label: string,
  change: Partial<Project[Key]>,
  merge: boolean = false,
): void {
  edit(label, (project) => ({ ...project, [key]: { ...project[key], ...change } }), merge);
}

function travel(from: "past" | "future", to: "past" | "future"): void {
  const history = useHistory.getState();
  const step = history[from].at(-1);
  if (!step) return;
  const back = { label: step.label, project: currentProject() };
  useHistory.setState({ project: step.project, [from]: history[from].slice(0, -1), [to]: [...history[to], back] });
}

export const undo = (): void => travel("past", "future");
export const redo = (): void => travel("future", "past");

/** Resolves once the studio has opened. */
export function projectReady(): Promise<void> {
  return new Promise((resolve) => {
    if (useHistory.getState().project) return resolve();
    const stop = useHistory.subscribe(() => {
      stop();
      resolve();
    });
  });
}
