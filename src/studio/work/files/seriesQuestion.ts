import { create } from "zustand";

export interface SeriesQuestion {
  descriptions: string[];
  answer: (number: number | undefined) => void;
}

export const useSeriesQuestion = create<{ question?: SeriesQuestion }>(() => ({}));

/** The number of the DICOM series to take, from 1; undefined if the user declines. */
export function askForSeries(descriptions: string[]): Promise<number | undefined> {
  useSeriesQuestion.getState().question?.answer(undefined);
  return new Promise((resolve) => {
    const answer: SeriesQuestion["answer"] = (number) => {
      useSeriesQuestion.setState({ question: undefined });
      resolve(number);
    };
    useSeriesQuestion.setState({ question: { descriptions, answer } });
  });
}
