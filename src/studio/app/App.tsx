import { Component, type ReactElement, type ReactNode, Suspense } from "react";
import { Button } from "../kit/controls/Button.tsx";
import { Callout } from "../kit/controls/containers.tsx";
import { NoticeList } from "../kit/NoticeList.tsx";
import { useRoute } from "../kit/route.ts";
import { Waiting } from "../kit/Workspace.tsx";
import { useHistory } from "../work/projectStore.ts";
import { DropZone } from "./DropZone.tsx";
import { FEATURES } from "./features.ts";
import { LabelDialog } from "./LabelDialog.tsx";
import { SeriesDialog } from "./SeriesDialog.tsx";
import { TopBar } from "./TopBar.tsx";
import "./app.css";

/** A screen that fails leaves the top bar standing, so the project can still be saved or the last edit undone. */
class Safeguard extends Component<{ children: ReactNode }, { error?: unknown }> {
  override state: { error?: unknown } = {};

  static getDerivedStateFromError(error: unknown): { error: unknown } {
    return { error };
  }

  override render(): ReactNode {
    if (!this.state.error) return this.props.children;
    return (
      <main className="waiting" role="alert">
        <Callout tone="bad">
          <strong>This screen could not be shown.</strong>
          {String(this.state.error)}
          <span>Your work is still here: save it, or undo the last step and try again.</span>
          <Button onClick={() => this.setState({ error: undefined })}>Try again</Button>
        </Callout>
      </main>
    );
  }
}

export function App(): ReactElement {
  const path = useRoute((route) => route.workspace);
  const hasProject = useHistory((history) => history.project !== undefined);
  const workspace = FEATURES.find((entry) => entry.path === path) ?? FEATURES[0];
  const waiting = <Waiting>Opening the studio…</Waiting>;
  return (
    <div className="app">
      <TopBar current={workspace} />
      <Safeguard key={workspace.path}>
        <Suspense fallback={waiting}>{hasProject ? <workspace.Screen /> : waiting}</Suspense>
      </Safeguard>
      <NoticeList />
      <LabelDialog />
      <SeriesDialog />
      <DropZone />
    </div>
  );
}
