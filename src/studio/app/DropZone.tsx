import { Upload } from "lucide-react";
import { type ReactElement, useEffect, useState } from "react";
import { useReading } from "../work/files/readFiles.ts";
import { openFiles, openFolders } from "./openFiles.ts";
import "../review/files/files.css";

/** Takes files dropped anywhere on the page, and says so while they are being read. */
export function DropZone(): ReactElement | null {
  const [depth, setDepth] = useState(0);
  const reading = useReading((state) => state.names);
  useEffect(() => {
    const listening = new AbortController();
    const on = (type: "dragenter" | "dragover" | "dragleave" | "drop", act: (data: DataTransfer) => void): void =>
      addEventListener(
        type,
        (event) => {
          if (!event.dataTransfer?.types.includes("Files")) return;
          event.preventDefault();
          act(event.dataTransfer);
        },
        listening,
      );
    // Each element that the pointer crosses is entered before the last is left, so these are counted.
    on("dragenter", () => setDepth((count) => count + 1));
    on("dragleave", () => setDepth((count) => Math.max(0, count - 1)));
    on("dragover", (data) => {
      data.dropEffect = "copy";
    });
    on("drop", (data) => {
      setDepth(0);
      const entries = [...data.items].flatMap((item) => item.webkitGetAsEntry() ?? []);
      if (!entries.some((entry) => entry.isDirectory)) void openFiles([...data.files]);
      else void openFolders(entries);
    });
    return () => listening.abort();
  }, []);
  if (depth > 0) {
    return (
      <div className="drop-veil">
        <Upload aria-hidden />
        <strong>Drop to open</strong>
        An atlas, a patient, a CT, landmarks, a project, or a whole folder of patients.
      </div>
    );
  }
  return reading ? (
    <div className="reading card row" role="status">
      <span className="spinner" />
      <span className="clipped">Reading {reading}…</span>
    </div>
  ) : null;
}
