// Small JiveXML files. Lengths are in cm, as in the format.

/** @param count the number of rows, if it is not the first column's length. */
export function block(tag, key, columns, count = Object.values(columns)[0].length) {
  const texts = Object.entries(columns).map(([name, words]) => `<${name}>\n${words.join(' ')} \n</${name}>\n`);
  return `<${tag} count="${count}" storeGateKey="${key}">\n${texts.join('')}</${tag}>\n`;
}

export const jiveXml = (...blocks) => `<?xml version="1.0"?>
<?ATLAS Release: "22.0.1"?>
<!DOCTYPE Event SYSTEM "event.dtd">
<Event version="22.0.1" runNumber="12" eventNumber="9007199254740993">
${blocks.join('')}</Event>
`;

/** Ids that differ only beyond 2⁵³. */
export const id = (n) => String(2n ** 60n + BigInt(n));

/** Two pixels, and two strip space points that share a strip. */
export const POINTS = {
  x: [5.05, 8.85, 29.9, 29.9],
  y: [0, 0, 0, 0],
  z: [1, 1, 1, 4],
  clusters: [id(1), -1, id(2), -1, id(3), id(4), id(3), id(5)],
};

/** The first is on the first three of `POINTS`. The second has one as an outlier, and half of another. */
export const TRACKS = {
  pt: [-20, 2],
  d0: [0.01, 0],
  z0: [1, 2],
  phi0: [0, 4],
  cotTheta: [0, 1],
  numHits: [4, 2],
  hits: [id(1), id(2), id(3), id(4), id(2), id(5)],
  isOutlier: [0, 0, 0, 0, 1, 0],
};

export const JIVE_EVENT = jiveXml(
  block('S3D', '', POINTS),
  block('Track', 'Tracks', TRACKS),
  block('RVx', '', { x: [0.1], y: [0], z: [1], primVxCand: [1] }),
);
