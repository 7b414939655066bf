/** By a file's first text. An encrypted file has its own mark. Either is followed by a page's header, or the footer. */
export function isParquet(head: string): boolean {
  return /^PAR[1E][^ -~\t\r\n]/.test(head);
}

/** The key under which a table that `reco` wrote has its format's version. */
export const VERSION_KEY = 'sagitta.formatVersion';
export const VERSION = '1';
