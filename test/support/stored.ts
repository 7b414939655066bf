// Stored tables in memory, and hits to fill them with.

/** @param reads collects the arguments of every `read`. */
export function tableOf(data, { name = '', reads = [] } = {}) {
  return {
    name,
    place: name ? `a.root, tree ${name}` : 'a.root',
    entries: Object.values(data)[0].length,
    columns: Object.entries(data).map(([name, [first]]) => ({ name, isList: Array.isArray(first) })),
    async read(columns, start, end) {
      reads.push({ columns, start, end });
      return columns.map((column) => data[column].slice(start, end));
    },
  };
}

export const RADII = [40, 85, 140, 205, 280];

/** The hits of straight tracks on five cylinders, as a list for each column. */
export function starOf(event, tracks = 30) {
  const hits = Array.from({ length: tracks }, (_, track) =>
    RADII.map((r) => {
      const [phi, slope] = [2.4 * track + event, Math.sin(7.3 * track + 3 * event)];
      return { x: r * Math.cos(phi), y: r * Math.sin(phi), z: r * slope, particle_id: BigInt(track + 1) };
    }),
  ).flat();
  return Object.fromEntries(Object.keys(hits[0]).map((name) => [name, hits.map((hit) => hit[name])]));
}

/** With an entry for each event. */
export const listsOf = (stars) =>
  Object.fromEntries(Object.keys(stars[0]).map((name) => [name, stars.map((star) => star[name])]));

/** With an entry for each hit. */
export const flatOf = (stars, ids) => ({
  event_id: stars.flatMap(({ x }, i) => x.map(() => ids[i])),
  ...Object.fromEntries(Object.entries(listsOf(stars)).map(([name, lists]) => [name, lists.flat()])),
});
