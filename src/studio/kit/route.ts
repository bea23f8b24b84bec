import { create, type StoreApi, type UseBoundStore } from "zustand";

/** "#/learn/jacobian". It is in the fragment, so that the site needs nothing of its host. */
export interface Route {
  workspace: string;
  page?: string;
}

export const useRoute: UseBoundStore<StoreApi<Route>> = create<Route>(() => ({ workspace: "" }));

export const linkTo = (workspace: string, page?: string): string => `#/${workspace}${page ? `/${page}` : ""}`;

export function navigate(workspace: string, page?: string): void {
  location.hash = linkTo(workspace, page);
}

export function followAddress(): void {
  const read = (): void => {
    const [, workspace = "", page] = location.hash.split("/");
    useRoute.setState({ workspace, page });
  };
  read();
  addEventListener("hashchange", read);
}
