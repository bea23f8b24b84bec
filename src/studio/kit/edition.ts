/** Whether this is the built site, and neither the studio in one file nor the development server. */
export const IS_SITE: boolean = import.meta.env.MODE === "production";
