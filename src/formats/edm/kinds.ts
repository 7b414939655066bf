// Tells what a collection holds by its members, as a skimmed file has lost the metadata that names its types.
import type { StoredCollection } from './store.ts';

const vector = (name: string): string[] => ['x', 'y', 'z'].map((axis) => `${name}.${axis}`);
const toOne = (name: string): string[] => [`${name}.collectionID`, `${name}.index`];
const list = (name: string, members: string[]): string[] => [
  `${name}_begin`,
  `${name}_end`,
  ...members.map((member) => `${name}.${member}`),
];
const toMany = (name: string): string[] => list(name, ['collectionID', 'index']);

const HIT = ['cellID', 'time', ...vector('position')];
const STATE = ['location', 'D0', 'phi', 'omega', 'Z0', 'tanLambda', 'covMatrix', ...vector('referencePoint')];

interface Description {
  /** A collection is of the first kind of whose marks it has one of each group. */
  marks: string[][];
  /** Those that are read, where it has them. */
  members: string[];
  /** Before podio 0.17 a relation's branch had only a number: its place among the lists, and then the single ones. */
  numbered?: string[];
}

const KINDS = {
  simulatedHit: {
    marks: [['pathLength'], ['position.x'], ['cellID']],
    members: [...HIT, 'quality', ...vector('momentum'), ...toOne('particle')],
    numbered: ['particle'],
  },
  wireHit: { marks: [['distanceToWire'], ['position.x']], members: HIT },
  // A calorimeter's hit has an `energy`, and a photodetector's an `npe`.
  digitisedHit: {
    marks: [['eDep', 'EDep', 'edep'], ['position.x'], ['cellID']],
    members: [
      ...HIT,
      ...['type', 'du', 'dv', 'u.a', 'u.b', 'v.a', 'v.b', 'covMatrix'],
      ...['positionError.xx', 'positionError.yy', 'positionError.zz'],
      ...toOne('rawHit'),
    ],
  },
  particle: {
    marks: [['generatorStatus'], ['vertex.x']],
    members: ['PDG', 'generatorStatus', 'charge', ...vector('vertex'), ...vector('momentum'), ...toMany('parents')],
    numbered: ['parents'],
  },
  track: {
    marks: [['trackStates_begin']],
    members: ['chi2', 'ndf', ...list('trackStates', STATE), ...toMany('trackerHits')],
    numbered: ['trackerHits'],
  },
  reconstructedParticle: {
    marks: [['goodnessOfPID'], ['tracks_begin']],
    members: ['charge', ...vector('momentum'), ...toMany('tracks')],
    numbered: ['clusters', 'tracks'],
  },
  // EDM4eic spreads a track over the next four kinds.
  eicTrack: {
    marks: [['charge'], ['ndf'], ['measurements_begin', 'trackerHits_begin']],
    members: ['chi2', 'ndf', ...toOne('trajectory'), ...toMany('measurements'), ...toMany('trackerHits')],
  },
  trajectory: {
    marks: [['nMeasurements'], ['trackParameters_begin']],
    members: [...['chi2', 'ndf'], ...['trackParameters', 'measurementHits', 'measurements_deprecated'].flatMap(toMany)],
    numbered: ['trackParameters', 'measurementHits'],
  },
  parameters: {
    marks: [['qOverP'], ['loc.a']],
    members: ['loc.a', 'loc.b', 'phi', 'theta', 'qOverP', 'covariance.covariance'],
  },
  measurement: { marks: [['loc.a'], ['hits_begin']], members: toMany('hits') },
  vertex: {
    marks: [['chi2'], ['position.x'], ['algorithmType', 'positionError.tt']],
    members: ['primary', 'type', ...vector('position')],
  },
  rawHitLink: {
    marks: [['weight'], ['simHit.index', 'simHits_begin']],
    members: ['weight', ...toOne('rawHit'), ...toOne('simHit'), ...toMany('simHits')],
    numbered: ['simHits', 'rawHit'],
  },
  link: {
    marks: [['from.index'], ['to.index']],
    members: ['weight', ...toOne('from'), ...toOne('to')],
    numbered: ['from', 'to'],
  },
} satisfies Record<string, Description>;

export type Kind = keyof typeof KINDS;

/** What other versions call a member, by the start of its path. */
const OTHER_NAMES = new Map([
  ['particle', 'MCParticle'],
  ['from', 'rec'],
  ['to', 'sim'],
]);

/** The name that a collection has for a member. A relation with only a number is `#0`, `#1` and so on. */
function storedNameOf(collection: StoredCollection, kind: Kind, member: string): string | undefined {
  const [head] = member.split('.');
  const { numbered = [] }: Description = KINDS[kind];
  const heads = [head, OTHER_NAMES.get(head), numbered.includes(head) && `#${numbered.indexOf(head)}`];
  return heads
    .flatMap((own) => (own ? own + member.slice(head.length) : []))
    .flatMap((name) => (name.endsWith('covMatrix') ? [`${name}.values`, name] : name))
    .find((name) => collection.has(name));
}

function kindOf(collection: StoredCollection): Kind | undefined {
  const kind = (Object.keys(KINDS) as Kind[]).find((own) =>
    KINDS[own].marks.every((group) => group.some((member) => storedNameOf(collection, own, member))),
  );
  // Links of calorimeter hits are many and of no use here, and much else has two numbered relations.
  if (kind !== 'link') return kind;
  const isLink = collection.has('weight') || collection.has('from.index');
  return isLink && /Tracker/.test(collection.type ?? 'Tracker') ? kind : undefined;
}

interface Contents {
  kind?: Kind;
  /** The members to read, each with the collection's own name for it. */
  members: { member: string; name: string }[];
}

const known = new WeakMap<StoredCollection['has'], Contents>();

export function contentsOf(collection: StoredCollection): Contents {
  if (!known.has(collection.has)) {
    const kind = kindOf(collection);
    const members = (kind ? KINDS[kind].members : []).flatMap((member) => {
      const name = kind && storedNameOf(collection, kind, member);
      return name ? { member, name } : [];
    });
    known.set(collection.has, { kind, members });
  }
  return known.get(collection.has) as Contents;
}
