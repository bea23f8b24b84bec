import { useEffect, useMemo } from "react";
import { useStore } from "zustand";
import type { Mesh } from "../../../mesh/mesh.ts";
import type { Surface } from "../../../mesh/surface.ts";
import { type ColourField, jrField } from "../../review/colourField.ts";
import type { Frame } from "../../work/film/frames.ts";
import { Player } from "../../work/film/player.ts";

/** A lesson's computation, done once in the worker and then stepped through. */
export interface LessonFilm {
  mesh: Mesh;
  patient: Surface;
  frames: Frame[];
  /** Per frame, the mean distance from the patient to the mesh. */
  gaps: number[];
  /** Per step of the lesson, the frame that it rests on. */
  stops: number[];
}

export interface FilmMoment {
  player: Player;
  /** A frame's index, with a fraction while it plays. */
  at: number;
  /** The index of the nearest frame. */
  index: number;
  positions: Float64Array;
  jr: ColourField;
}

/** Plays `film` up to the stop of `step`, or jumps back to it. Undefined until the film is there. */
export function useFilm(film: Pick<LessonFilm, "frames" | "stops"> | undefined, step: number): FilmMoment | undefined {
  const player = useMemo(() => new Player(), []);
  const { frames, at } = useStore(player.state);
  useEffect(() => {
    if (!film) return;
    if (player.state.getState().frames !== film.frames) {
      player.load(film.frames);
      player.seek(0);
    }
    const stop = film.stops[step];
    void player.play(Math.min(stop, player.state.getState().at), stop);
    return () => player.pause();
  }, [player, film, step]);
  return useMemo(() => {
    const index = Math.round(at);
    return frames[index] && { player, at, index, positions: player.positionsAt(at), jr: jrField(frames[index].jr) };
  }, [player, frames, at]);
}
