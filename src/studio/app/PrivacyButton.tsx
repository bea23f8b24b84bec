import { ShieldCheck, Trash2, TriangleAlert } from "lucide-react";
import { type ReactElement, useState } from "react";
import { Button } from "../kit/controls/Button.tsx";
import { Callout, Dialog } from "../kit/controls/containers.tsx";
import { Checkbox } from "../kit/controls/fields.tsx";
import { IS_SITE } from "../kit/edition.ts";
import { usePreferences } from "../kit/preferences.ts";
import { clearWork, deleteUnopened, downloadUnopened, type Stored, setKeepWork, useStored } from "../work/storage.ts";

const WORDS: Record<Stored, string> = {
  nothing: "Private to this device",
  saving: "Saving in this browser…",
  saved: "Saved in this browser",
  failed: "Not saved",
  blocked: "Not saved",
};

export function PrivacyButton(): ReactElement {
  const [open, setOpen] = useState(false);
  const stored = useStored((state) => state.stored);
  const keepWork = usePreferences((preferences) => preferences.keepWork);
  const clear = (): Promise<void> => clearWork().then(() => setOpen(false));
  return (
    <>
      <Button
        look="quiet"
        icon={stored === "failed" || stored === "blocked" ? TriangleAlert : ShieldCheck}
        title="Privacy and storage"
        onClick={() => setOpen(true)}
      >
        <span className="roomy">{WORDS[stored]}</span>
      </Button>
      {open && (
        <Dialog title="Privacy and storage" onClose={() => setOpen(false)}>
          <p>Your files never leave this device. The studio sends nothing anywhere, and works offline.</p>
          {IS_SITE && (
            <p>
              <a className="link" href="./atlasmorph.html" download>
                Download the studio as one file
              </a>
              , for a computer with no network. It opens with a double-click.
            </p>
          )}
          <Callout tone="warn">
            So that work survives a reload, this browser's storage holds your project, your atlases and a cohort's
            meshes, patient data included. Anyone who uses this browser profile can open it.
            {location.protocol === "file:" && " So may any other page that is opened from a disk."}
          </Callout>
          {stored === "blocked" && (
            <Callout tone="bad">
              This browser holds earlier work that did not open. New work is not stored until that is deleted.
              <div className="row">
                <Button onClick={downloadUnopened}>Download it</Button>
                <Button onClick={deleteUnopened}>Delete it</Button>
              </div>
            </Callout>
          )}
          <Checkbox
            label="Keep my work in this browser"
            hint="Turn this off on a shared computer."
            value={keepWork}
            onChange={setKeepWork}
          />
          <Button icon={Trash2} onClick={clear}>
            Clear my work and start afresh
          </Button>
          <p className="hint">atlasmorph is research and teaching software, not a medical device.</p>
        </Dialog>
      )}
    </>
  );
}
