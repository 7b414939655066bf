// Gives the events of Parquet files their particles, labels and tracks, from other Parquet files of any name.
import { groupBy } from '../../event/lists.ts';
import type { EventFiles } from '../format.ts';
import { ForeignTruth } from '../hits/truth.ts';
import type { ReadOptions } from '../options.ts';
import { readHead, type Source } from '../source.ts';
import { eventsOfCompanion } from '../stored/companion.ts';
import { read, recognise, SIGNATURES } from './events.ts';
import { isParquet } from './mark.ts';
import { openParquet } from './table.ts';

const ROLES = ['labels', 'particles', 'tracks'] as const;
type Added = (typeof ROLES)[number];

/** Up to so many files of hits, an event of each is read to try a companion. Beyond that their names must tell. */
const TRIED_FILES = 8;

interface Offer {
  source: Source;
  role: Added;
  events: Map<string, unknown>;
  words: Set<string>;
}

const wordsOf = ({ name }: Source): Set<string> => new Set(name.toLowerCase().match(/\p{L}+|\d+/gu));

function likeness(one: Set<string>, other: Set<string>): number {
  const shared = [...one].filter((word) => other.has(word)).length;
  return shared / (one.size + other.size - shared);
}

async function offerOf(source: Source): Promise<Offer | undefined> {
  const found = isParquet(await readHead(source)) && (await recognise(source));
  const role = ROLES.find((name) => name === found);
  if (!role) return undefined;
  const { events } = await eventsOfCompanion(await openParquet(source), SIGNATURES[role][0]);
  return { source, role, events, words: wordsOf(source) };
}

/** Data sets number their events alike, so only the content can tell. Any other fault is reported when it is read. */
async function suits(files: EventFiles, { source, role }: Offer, options: ReadOptions): Promise<boolean> {
  try {
    const { truth, foreign } = await read({ ...files, companions: { ...files.companions, [role]: source } }, options);
    return !!(role === 'tracks' ? foreign : truth);
  } catch (error) {
    return !(error instanceof ForeignTruth);
  }
}

export async function pairFiles(events: EventFiles[], others: Source[], options: ReadOptions): Promise<void> {
  const offers: Offer[] = [];
  for (const source of others) offers.push(...[(await offerOf(source).catch(() => undefined)) ?? []].flat());
  const files = groupBy(offers.length ? events : [], ({ main }) => main);
  for (const [main, own] of files) {
    const words = wordsOf(main);
    const ranked = offers.toSorted((a, b) => likeness(words, b.words) - likeness(words, a.words));
    for (const role of ROLES) {
      let lacking = own.filter(({ companions }) => !companions[role]);
      for (const offer of ranked.filter((other) => other.role === role)) {
        // A table with no event column goes by its name, as a text table does.
        const covered = lacking.filter(({ part }) => part !== undefined && offer.events.has(part));
        if (!covered.length || (files.size <= TRIED_FILES && !(await suits(covered[0], offer, options)))) continue;
        for (const event of covered) {
          event.companions[role] = offer.source;
          event.hasTruth ||= role === 'labels';
        }
        lacking = lacking.filter(({ companions }) => !companions[role]);
      }
    }
  }
}
