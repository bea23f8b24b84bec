import type { ReactElement } from "react";
import type { Html } from "../../../report/html.ts";

/** One of the report's charts. */
export function Chart({ svg }: { svg: Html }): ReactElement {
  // biome-ignore lint/security/noDangerouslySetInnerHtml: only the escaping template tag can make an Html
  return <div className="cohort-chart" dangerouslySetInnerHTML={{ __html: svg.markup }} />;
}
