/** What `offline.ts` writes at the top of the service worker. */
declare const SITE: { version: string; files: string[] };
