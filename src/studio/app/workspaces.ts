import { Boxes, Cylinder, GraduationCap, type LucideIcon, Move3d, Spline, Users, Wrench } from "lucide-react";
import { type ComponentType, lazy } from "react";
import type { Item } from "../work/files/opened.ts";

export interface WorkspaceEntry {
  /** Its link is "#/path". */
  path: string;
  title: string;
  icon: LucideIcon;
  /** Renders a `Workspace`. */
  Screen: ComponentType;
  /** Takes the files that are opened while it shows. Without this they go to the morph or the repair. */
  open?: (items: Item[]) => Promise<void>;
  /** Takes them unread instead, where there may be more than memory holds. */
  take?: (files: File[]) => Promise<void>;
}

/** The tabs of the top bar. The first is where the studio opens. */
export const WORKSPACES: readonly WorkspaceEntry[] = [
  { path: "morph", title: "Morph", icon: Spline, Screen: lazy(() => import("../features/morph/MorphWorkspace.tsx")) },
  {
    path: "repair",
    title: "Repair",
    icon: Wrench,
    Screen: lazy(() => import("../features/repair/RepairWorkspace.tsx")),
  },
  {
    path: "cohort",
    title: "Cohort",
    icon: Users,
    Screen: lazy(() => import("../features/cohort/CohortWorkspace.tsx")),
    take: async (files) => (await import("../features/cohort/openCohort.ts")).openInCohort(files),
  },
  {
    path: "blocks",
    title: "Blocks",
    icon: Boxes,
    Screen: lazy(() => import("../features/blocks/BlocksWorkspace.tsx")),
    open: async (items) => (await import("../features/blocks/blocksSession.ts")).openInBlocks(items),
  },
  {
    path: "hermite",
    title: "Hermite",
    icon: Cylinder,
    Screen: lazy(() => import("../features/hermite/HermiteWorkspace.tsx")),
    open: async (items) => (await import("../features/hermite/hermiteSession.ts")).openInHermite(items),
  },
  {
    path: "host",
    title: "Host",
    icon: Move3d,
    Screen: lazy(() => import("../features/host/HostWorkspace.tsx")),
    open: async (items) => (await import("../features/host/hostSession.ts")).openInHost(items),
  },
  {
    path: "learn",
    title: "Learn",
    icon: GraduationCap,
    Screen: lazy(() => import("../features/learn/LearnWorkspace.tsx")),
  },
];
