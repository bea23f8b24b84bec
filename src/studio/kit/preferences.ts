import { create, type StoreApi, type UseBoundStore } from "zustand";

export interface Preferences {
  theme: "light" | "dark";
  /** Large type, for a projector. */
  presenting: boolean;
  /** Whether the project is kept in this browser between visits. */
  keepWork: boolean;
}

const KEY = "atlasmorph preferences";

export const usePreferences: UseBoundStore<StoreApi<Preferences>> = create<Preferences>(() => ({
  theme: "light",
  presenting: false,
  keepWork: true,
}));

/** Only what was chosen is stored, so that the theme follows the system's until then. */
function chosen(): Partial<Preferences> {
  try {
    return JSON.parse(localStorage.getItem(KEY) ?? "{}");
  } catch {
    return {};
  }
}

export function prefer(choice: Partial<Preferences>): void {
  usePreferences.setState(choice);
  try {
    localStorage.setItem(KEY, JSON.stringify({ ...chosen(), ...choice }));
  } catch {
    // Storage is full or forbidden: the choice holds for this visit.
  }
}

/** The stored choice is read afresh, because word of another tab's choice may not have arrived yet. */
export const mayKeepWork = (): boolean => usePreferences.getState().keepWork && chosen().keepWork !== false;

/** Follows the system's theme, and the choices that are made in any tab. */
export function followPreferences(): void {
  const dark = matchMedia("(prefers-color-scheme: dark)");
  const read = (): void => usePreferences.setState({ theme: dark.matches ? "dark" : "light", ...chosen() });
  usePreferences.subscribe(({ theme, presenting }) => {
    Object.assign(document.documentElement.dataset, { theme, presenting });
  });
  read();
  dark.addEventListener("change", read);
  addEventListener("storage", ({ key }) => key === KEY && read());
}
