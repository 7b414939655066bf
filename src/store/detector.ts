// Edits to the open event's detector.
import type { Detector } from '../event/detector.ts';
import { messageOf } from '../event/errors.ts';
import { checkDetector, detectorJson } from '../formats/detector-file.ts';
import { geometryKeyOf, openEntry, openSample, showEvent } from './events.ts';
import { entryOf, experimentOf, get, notify, set } from './state.ts';

/** A bad value is reported, and changes nothing. */
export function editDetector(edited: Detector): void {
  const { event, edits } = get();
  if (!event) return;
  try {
    const detector = checkDetector('The edit', detectorJson(edited));
    set({ edits: { ...edits, [geometryKeyOf(event)]: detector } });
    showEvent({ ...event, detector });
  } catch (error) {
    const place = (_: string, index: string): string => `${edited.layers[Number(index)].name}, `;
    notify(
      'error',
      messageOf(error)
        .replace('not a detector: ', '')
        .replace(/layers\.(\d+)\./, place),
    );
  }
}

export async function resetDetector(): Promise<void> {
  const { event, edits } = get();
  const entry = entryOf(get());
  if (!event || !entry) return;
  set({ edits: Object.fromEntries(Object.entries(edits).filter(([key]) => key !== geometryKeyOf(event))) });
  await openEntry(entry);
}

export function simulateInDetector(): Promise<void> {
  const { name, detector, samples } = experimentOf(get());
  return openSample({ experiment: name, recipe: get().event?.recipe ?? samples[0], detector });
}
