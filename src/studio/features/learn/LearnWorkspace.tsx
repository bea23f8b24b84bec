import type { ReactElement } from "react";
import { linkTo, useRoute } from "../../kit/route.ts";
import { LessonPlace } from "./LessonLayout.tsx";
import { LESSONS } from "./lessons.ts";
import "./lessons.css";

export default function LearnWorkspace(): ReactElement {
  const page = useRoute((route) => route.page);
  const shown = LESSONS.findIndex(({ path }) => path === page);
  if (shown >= 0) {
    const { path, title, Lesson } = LESSONS[shown];
    return (
      <LessonPlace key={path} value={{ title, nextPath: LESSONS.at(shown + 1)?.path }}>
        <Lesson />
      </LessonPlace>
    );
  }
  return (
    <main className="lesson-index">
      <header className="stack tight">
        <h2>Learn how it works</h2>
        <p className="soft">Short lessons that run the real code on synthetic shapes. Each has its own link.</p>
      </header>
      <ol>
        {LESSONS.map(({ path, title, summary, sketch }, index) => (
          <li key={path}>
            <a className="card" href={linkTo("learn", path)}>
              <svg viewBox="0 0 100 100" aria-hidden>
                <path d={sketch} />
              </svg>
              <div className="stack tight">
                <span className="hint">Lesson {index + 1}</span>
                <h3>{title}</h3>
                <p className="soft">{summary}</p>
              </div>
            </a>
          </li>
        ))}
      </ol>
    </main>
  );
}
