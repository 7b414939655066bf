/** By a file's first text. The version follows the mark, and its first byte is zero. */
export function isRoot(head: string): boolean {
  return head.startsWith('root\0');
}
