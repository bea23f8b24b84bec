import "./kit/styles/tokens.css";
import "./kit/styles/base.css";
import { createRoot } from "react-dom/client";
import { App } from "./app/App.tsx";
import { handOver, openFiles } from "./app/openFiles.ts";
import { listenForShortcuts } from "./app/shortcuts.ts";
import { IS_SITE } from "./kit/edition.ts";
import { followPreferences } from "./kit/preferences.ts";
import { followAddress } from "./kit/route.ts";
import { connectShell } from "./work/shell.ts";
import { resumeWork } from "./work/storage.ts";

connectShell({ openFiles, handOver });
followPreferences();
followAddress();
listenForShortcuts();
void resumeWork();
createRoot(document.getElementById("studio") as HTMLElement).render(<App />);

if (IS_SITE) {
  // A browser may refuse, as in a private window. The studio then works as before, but not offline.
  navigator.serviceWorker?.register("./offline.js").catch(() => {});
}
