// Says how a table's columns were taken, where that may not be what its author meant.
import { quote } from '../../event/errors.ts';
import type { Heading } from '../table/rows.ts';
import { type Dialect, isTrackColumn, type Places } from './columns.ts';

/** So many are named. */
const NAMED = 12;
/** What ACTS's writers add, which nobody expects to be used. */
const OF_ACTS = /^(particle_id_\w+|tp[xyz]|te|delta(p[xyz]|e)|index|(measurement|geometry)_id_2|sp_.*|lxyz)$/;

/** @param empty the places of the columns that have a meaning and no values. */
export function remarksOn(
  { columns, titles = columns }: Heading,
  places: Places,
  { empty, isActs, dialect }: { empty: number[]; isActs: boolean; dialect?: Dialect },
): string[] {
  const listed = (some: number[]): string => {
    const names = some
      .slice(0, NAMED)
      .map((place) => (/^\d+$/.test(titles[place]) ? titles[place] : quote(titles[place])));
    const more = some.length > NAMED ? ` and ${some.length - NAMED} more` : '';
    return some.length > 1 ? `The columns ${names.join(', ')}${more} are` : `The column ${names[0]} is`;
  };
  const { marks = [], births } = dialect ?? {};
  const stems = births ? [births.position, births.momentum, births.charge] : [];
  const used = new Set([...Object.values(places), ...empty]);
  const isKnown = (column: string): boolean =>
    (isActs && OF_ACTS.test(column)) || marks.includes(column) || stems.some((stem) => column.startsWith(stem));
  const unused = columns.flatMap((column, place) => (!column || used.has(place) || isKnown(column) ? [] : place));
  const { particle = -1 } = places;
  return [
    ...(isTrackColumn(columns[particle]) ? [`${listed([particle])} taken for the hits' true particles`] : []),
    ...(empty.length ? [`${listed(empty)} empty`] : []),
    ...(unused.length ? [`${listed(unused)} not used`] : []),
  ];
}
