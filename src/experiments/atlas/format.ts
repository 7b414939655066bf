// JiveXML, the file that ATLAS writes for its event displays. The reader and its XML parser are fetched when needed.
import type { Format } from '../../formats/format.ts';
import { readHead } from '../../formats/source.ts';

/** The attributes of the first tag, if that is an Event. Comments, instructions and a DOCTYPE may come before it. */
function eventTagOf(head: string): string | undefined {
  if (!/^\s*</.test(head)) return undefined;
  return head
    .replace(/<!--.*?(-->|$)/gs, '')
    .match(/<([A-Za-z][^<>]*)/)?.[1]
    .match(/^Event\b(.*)/s)?.[1];
}

export const format: Format = {
  title: "ATLAS's JiveXML",
  recognise: ({ head }) => eventTagOf(head) !== undefined || /^\s*<\?xml.*<!DOCTYPE\s+Event\b/s.test(head),
  async list(source) {
    const tag = eventTagOf(await readHead(source));
    const [run, event] = ['run', 'event'].map(
      (key) => tag?.match(new RegExp(`\\s${key}Number\\s*=\\s*["'](\\d{1,20})["']`))?.[1],
    );
    return { name: run && event && `run${run}-event${event}` };
  },
  read: async ({ main, name }, options) => (await import('./jivexml/event.ts')).readJiveEvent(main, name, options),
};
