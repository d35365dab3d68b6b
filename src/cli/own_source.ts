/** The URL of the folder that holds Rhum's code: `src/` in a checkout, or `dist/` in a package. */
export const OWN_SOURCE: string = /^.*\/(?:src|dist)\//.exec(import.meta.url)?.[0] ??
  import.meta.url;
