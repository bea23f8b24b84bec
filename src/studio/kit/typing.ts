/** Whether the keys belong to a field that is being typed in. */
export const isTyping = ({ target }: KeyboardEvent): boolean =>
  target instanceof Element && target.matches("input:not([type]), select, textarea");

const drafts = new Set<() => void>();

/** Notes a text that has been typed but not yet committed, until the returned function is called. */
export function holdDraft(commit: () => void): () => void {
  drafts.add(commit);
  return () => void drafts.delete(commit);
}

/** A shortcut leaves the focus where it is, so whatever saves the work must first ask for the text being typed. */
export function commitDrafts(): void {
  for (const commit of [...drafts]) commit();
}
