/** Lets the page handle input in the middle of long work on the host. */
export function pause(signal?: AbortSignal): Promise<void> {
  signal?.throwIfAborted();
  return new Promise((resolve) => setTimeout(resolve));
}
