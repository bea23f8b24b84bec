import { create } from "zustand";
import type { UnpickedMap } from "./opened.ts";

export interface Question {
  map: UnpickedMap;
  answer: (groups: string[][] | undefined) => void;
}

export const useQuestion = create<{ question?: Question }>(() => ({}));

/** The labels that are to make up each surface; undefined if the user declines. */
export function askForLabels(map: UnpickedMap): Promise<string[][] | undefined> {
  useQuestion.getState().question?.answer(undefined);
  return new Promise((resolve) => {
    const answer: Question["answer"] = (groups) => {
      useQuestion.setState({ question: undefined });
      resolve(groups);
    };
    useQuestion.setState({ question: { map, answer } });
  });
}
