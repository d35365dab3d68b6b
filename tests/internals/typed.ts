export const url: string = import.meta.url;
