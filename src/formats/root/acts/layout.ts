// The files of ACTS's ROOT writers. Each of hits or tracks gives events, and takes what those beside it can add.
import { InputError, quote } from '../../../event/errors.ts';
import { groupBy } from '../../../event/lists.ts';
import type { EventFiles } from '../../format.ts';
import { LIMITS } from '../../limits.ts';
import { readHead, type Source } from '../../source.ts';
import { openRoot } from '../file.ts';
import type { RootLayout } from '../layout.ts';
import { isRoot } from '../mark.ts';
import { mainOf, partsOf, readActsEvent } from './event.ts';
import { type ActsTree, actsTreesOf, indexOf } from './trees.ts';

const NO_EVENTS: Partial<Record<ActsTree['kind'], string>> = {
  estimates: "the parameters of ACTS's seeds, on sensors that it does not place",
  seeds: "ACTS's seeds",
  vertices: "ACTS's true vertices",
  vertexing: "the figures of ACTS's vertexing",
  matching: "the figures of ACTS's tracking",
};
const ADDING: ActsTree['kind'][] = ['particles', 'states', 'summary'];

/** What the files of one run share: the folder, whatever stands before ACTS's own name for the file, and any numbers. */
function runOf({ name }: Source): string {
  const base = name.replace(/^.*[/\\]/, '');
  const before = Math.max(0, base.search(/(sim)?hits|measurements|particles|track(states|summary|params)/i));
  // The numbers in the names of Geant4 and of a fitter are no run's.
  const numbers = base.replace(/geant4|gx2f/gi, '').match(/\d+/g);
  return `${name.slice(0, name.length - base.length + before)}|${numbers}`;
}

async function treesIn(source: Source): Promise<ActsTree[]> {
  return isRoot(await readHead(source)) ? actsTreesOf(await openRoot(source)) : [];
}

/** Sets `beside` for the events of ACTS's files. */
export async function pairFiles(events: EventFiles[], others: Source[]): Promise<void> {
  const byFile = groupBy(events, ({ main }) => main);
  const sources = new Map([...others, ...byFile.keys()].map((source) => [source.name, source]));
  for (const run of groupBy([...sources.values()], runOf).values()) {
    if (run.length < 2 || !run.some((source) => byFile.has(source))) continue;
    const kinds = new Map<Source, ActsTree['kind'][]>();
    for (const source of run)
      kinds.set(
        source,
        (await treesIn(source).catch(() => [])).map(({ kind }) => kind),
      );
    const adding = run.filter((source) => kinds.get(source)?.some((kind) => ADDING.includes(kind)));
    // A summary has no hits for anything to be added to.
    for (const source of run.filter((own) => (kinds.get(own)?.[0] ?? 'summary') !== 'summary')) {
      const beside = adding.filter((other) => other !== source);
      for (const event of byFile.get(source) ?? []) event.beside = beside;
    }
  }
}

export const layout: RootLayout = {
  async recognise(file, options) {
    const trees = await actsTreesOf(file);
    const isOther = file.trees.includes(options.tree ?? '') && !trees.some(({ table }) => table.name === options.tree);
    if (!trees.length || isOther || options.columns?.x) return false;
    const [{ kind }] = mainOf(trees, options);
    if (NO_EVENTS[kind]) throw new InputError(`${file.source.name}: it holds ${NO_EVENTS[kind]}`);
    return kind === 'particles' ? 'particleTree' : true;
  },
  async list(file, options) {
    const main = mainOf(await actsTreesOf(file), options);
    const { skipEvents = 0 } = options;
    const parts = (await partsOf(main)).slice(skipEvents, skipEvents + LIMITS.entries);
    return { parts, isNumbered: true, hasTruth: main[0].kind !== 'summary' };
  },
  async read(file, files, options) {
    const others = [...(await actsTreesOf(file))];
    const main = mainOf(others, options);
    const indices = await Promise.all(main.map(indexOf));
    const { part } = files;
    const { skipEvents = 0 } = options;
    if (part === undefined || !indices.some(({ events }) => events.has(part))) {
      const lacked = part ? `event ${quote(part)}` : skipEvents ? `events after the first ${skipEvents}` : 'entries';
      throw new InputError(`${main[0].table.place}: it has no ${lacked}`);
    }
    for (const source of files.beside ?? []) others.push(...(await treesIn(source)));
    const event = await readActsEvent(main, others, files, part, options);
    const end = skipEvents + LIMITS.entries;
    if (indices.some(({ events }) => events.size > end))
      event.notes?.push(
        `${file.source.name} has more events than the ${LIMITS.entries} that are read at once, which is the limit: --skip-events ${end} reads on`,
      );
    return event;
  },
};
