import { FolderOpen, Moon, Presentation, Redo2, Save, Sun, Undo2 } from "lucide-react";
import type { ReactElement } from "react";
import { Button, IconButton } from "../kit/controls/Button.tsx";
import { prefer, usePreferences } from "../kit/preferences.ts";
import { linkTo } from "../kit/route.ts";
import { redo, undo, useHistory } from "../work/projectStore.ts";
import { chooseFiles } from "../work/shell.ts";
import { downloadProject } from "../work/storage.ts";
import { FEATURES, type Feature } from "./features.ts";
import { PrivacyButton } from "./PrivacyButton.tsx";

/** The tab's icon, whose address differs between the site and the studio in one file. */
const ICON = document.querySelector<HTMLLinkElement>("link[rel=icon]")?.href;

export function TopBar({ current }: { current: Feature }): ReactElement {
  const { theme, presenting } = usePreferences();
  const toUndo = useHistory(({ past }) => past.at(-1)?.label);
  const toRedo = useHistory(({ future }) => future.at(-1)?.label);
  const otherTheme = theme === "dark" ? "light" : "dark";
  return (
    <header className="top-bar">
      <h1>
        <img src={ICON} alt="" />
        <span>atlasmorph</span>
      </h1>
      <nav aria-label="Workspaces">
        {FEATURES.map(({ path, title, icon: Icon, isFurther }) => (
          <a
            key={path}
            href={linkTo(path)}
            title={title}
            data-further={isFurther}
            aria-current={path === current.path ? "page" : undefined}
          >
            <Icon aria-hidden />
            <span className="tab-title">{title}</span>
          </a>
        ))}
      </nav>
      <PrivacyButton />
      <span className="divider" />
      <IconButton icon={Undo2} label={toUndo ? `Undo: ${toUndo}` : "Undo"} disabled={!toUndo} onClick={undo} />
      <IconButton icon={Redo2} label={toRedo ? `Redo: ${toRedo}` : "Redo"} disabled={!toRedo} onClick={redo} />
      <span className="divider" />
      <Button look="quiet" icon={FolderOpen} title="Open files or a project" onClick={() => chooseFiles()}>
        <span className="roomy">Open</span>
      </Button>
      <Button look="quiet" icon={Save} title="Save the project as one file" onClick={downloadProject}>
        <span className="roomy">Save project</span>
      </Button>
      <span className="divider" />
      <IconButton
        icon={Presentation}
        label="Presentation mode"
        aria-pressed={presenting}
        onClick={() => prefer({ presenting: !presenting })}
      />
      <IconButton
        icon={theme === "dark" ? Sun : Moon}
        label={`Use the ${otherTheme} theme`}
        onClick={() => prefer({ theme: otherTheme })}
      />
    </header>
  );
}
