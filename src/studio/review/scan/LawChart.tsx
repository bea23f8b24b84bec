import { type ReactElement, useMemo } from "react";
import { lawChart } from "../../../report/lawChart.ts";
import type { ShownMapping } from "./mapping.ts";

export function LawChart({ mapping }: { mapping: ShownMapping }): ReactElement {
  const { markup } = useMemo(() => lawChart(mapping), [mapping]);
  // biome-ignore lint/security/noDangerouslySetInnerHtml: only the escaping template tag can make an Html
  return <div className="soft" dangerouslySetInnerHTML={{ __html: markup }} />;
}
