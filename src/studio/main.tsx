import "./kit/styles/tokens.css";
import "./kit/styles/base.css";
import { createRoot } from "react-dom/client";
import { App } from "./app/App.tsx";
import { followPreferences } from "./kit/preferences.ts";
import { followAddress } from "./kit/route.ts";
import { listenForShortcuts } from "./kit/shortcuts.ts";
import { resumeWork } from "./work/storage.ts";

followPreferences();
followAddress();
listenForShortcuts();
void resumeWork();
createRoot(document.getElementById("studio") as HTMLElement).render(<App />);

if (import.meta.env.PROD) {
  // A browser may refuse, as in a private window. The studio then works as before, but not offline.
  navigator.serviceWorker?.register("./offline.js").catch(() => {});
}
