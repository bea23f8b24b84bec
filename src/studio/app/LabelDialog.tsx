import { lazy, type ReactElement, Suspense } from "react";
import { useQuestion } from "../work/files/labelQuestion.ts";

const LabelChoice = lazy(() => import("./LabelChoice.tsx"));

export function LabelDialog(): ReactElement {
  const question = useQuestion((state) => state.question);
  return <Suspense>{question && <LabelChoice key={question.map.name} {...question} />}</Suspense>;
}
