// ACTS's grid triplet seeding in f64, one middle point after another, with every pair tried. It takes the JSON form.
const range = (count) => [...Array(count).keys()];
const rising = (items, of) => items.toSorted((a, b) => of(a) - of(b));

function gridOf(c, given) {
  const turn = (radius) => Math.asin((radius * c.bFieldInZ) / (2 * c.minPt));
  const isDeep = c.rMax > c.deltaRMax;
  const inner = isDeep ? c.rMax - c.deltaRMax : c.rMax;
  const spread = Math.abs(Math.asin(c.impactMax / inner) - Math.asin(c.impactMax / c.rMax));
  const width = (turn(c.rMax) - (isDeep ? turn(inner) : 0) + spread) / c.phiBinDeflectionCoverage;
  const phiBins = Math.min(Math.ceil((2 * Math.PI) / width), c.maxPhiBins);
  const equal = Math.max(1, Math.floor((c.zMax - c.zMin) / (c.cotThetaMax * c.deltaRMax)));
  const edges = c.zBinEdges.length
    ? c.zBinEdges
    : range(equal + 1).map((i) => c.zMin + (i * (c.zMax - c.zMin)) / equal);
  const points = given
    .map((p) => ({ ...p, r: Math.hypot(p.x, p.y), best: -Infinity }))
    .map((p) => ({
      ...p,
      i: Math.floor(((Math.atan2(p.y, p.x) - c.phiMin) / (c.phiMax - c.phiMin)) * phiBins),
      j: edges.findLastIndex((edge) => edge <= p.z),
    }))
    .filter(({ i, j, r }) => i >= 0 && i < phiBins && j >= 0 && j < edges.length - 1 && r < c.rMax)
    .filter(({ r, z }) => !c.useExtraCuts || !((Math.abs(z) > 200 && r < 45) || Math.abs(z) - 150 > 27.2899 * r));
  return { phiBins, edges, points: rising(points, ({ r }) => r) };
}

function middlesOf(c, { phiBins, edges, points }) {
  const bins = c.zBinsCustomLooping.length ? c.zBinsCustomLooping.map((j) => j - 1) : range(edges.length - 1);
  return range(phiBins).flatMap((i) =>
    bins.flatMap((j) => {
      const cell = points.filter((p) => p.i === i && p.j === j);
      const even = ({ r }) => 2 * Math.floor(r / 2);
      const [low, high] = c.useVariableMiddleSPRange
        ? [even(points[0]) + c.deltaRMiddleMinSPRange, even(points.at(-1)) - c.deltaRMiddleMaxSPRange]
        : (c.rRangeMiddleSP[Math.max(0, c.zBinEdges.filter((edge) => edge < cell[0]?.z).length - 1)] ?? [
            c.rMinMiddle,
            c.rMaxMiddle,
          ]);
      return cell.filter(({ r }) => r >= low && r <= high);
    }),
  );
}

function doubletsOf(c, { phiBins, points }, m, kind) {
  const sign = kind === 'Top' ? 1 : -1;
  const [first, last] = c[`zBinNeighbors${kind}`][m.j] ?? [-1, 1];
  const doublets = points.flatMap((o) => {
    const apart = Math.abs(o.i - m.i);
    if (Math.min(apart, phiBins - apart) > c.numPhiNeighbors || o.j < m.j + first || o.j > m.j + last) return [];
    const [dr, dz] = [sign * (o.r - m.r), sign * (o.z - m.z)];
    const origin = m.z - (m.r * dz) / dr;
    if (dr < c[`deltaRMin${kind}`] || dr > c[`deltaRMax${kind}`] || dz < c.deltaZMin || dz > c.deltaZMax) return [];
    if (origin < c.collisionRegionMin || origin > c.collisionRegionMax || Math.abs(dz) > c.cotThetaMax * dr) return [];
    const [dx, dy] = [o.x - m.x, o.y - m.y];
    const [along, across, chord2] = [(dx * m.x + dy * m.y) / m.r, (dy * m.x - dx * m.y) / m.r, dx * dx + dy * dy];
    const [u, v, t] = [along / chord2, across / chord2, dz / Math.sqrt(chord2)];
    if (c.interactionPointCut && Math.abs(m.r * across) > sign * c.impactMax * along) {
      const start = ((across > 0 ? -sign : sign) * c.impactMax) / m.r ** 2;
      const slope = (v - start) / (u + 1 / m.r);
      if ((start + slope / m.r) ** 2 * diameter2Of(c) > 1 + slope ** 2) return [];
    }
    if (c.interactionPointCut && c.useExtraCuts && sign < 0 && o.r < 45 && Math.abs(t) > 1.5) return [];
    return { o, u, v, t, chord: Math.sqrt(chord2), e: (m.varZ + o.varZ + t * t * (m.varR + o.varR)) / chord2 };
  });
  return rising(doublets, ({ t }) => t);
}

const diameter2Of = (c) => ((2 * c.minPt) / c.bFieldInZ) ** 2 * c.helixCutTolerance;

/** @param cursor holds the top that the walk starts at. */
function walk(c, m, b, tops, cursor) {
  const angle = c.sigmaScattering * 0.0136 * Math.sqrt(c.radLengthPerSeed) * (1 + 0.038 * Math.log(c.radLengthPerSeed));
  const accepted = [];
  for (let k = cursor.start; k < tops.length; k++) {
    const top = tops[k];
    const known = top.e + b.e + (2 * (b.t * top.t * m.varR + m.varZ)) / (b.chord * top.chord);
    const isKinked = (pt) => (b.t - top.t) ** 2 > known + (angle / pt) ** 2 * (1 + b.t ** 2);
    const slope = (top.v - b.v) / (top.u - b.u);
    const intercept = b.v - slope * b.u;
    const curvature = intercept / Math.hypot(1, slope);
    const isStiff = curvature ** 2 * diameter2Of(c) <= 1;
    const next = isKinked(c.minPt) ? k + 1 : isStiff && isKinked(c.bFieldInZ / Math.abs(2 * curvature)) ? k : -1;
    if (next >= 0 && b.t < top.t) break;
    if (next >= 0) cursor.start = next;
    const impact = Math.abs((slope - intercept * m.r) * m.r);
    const length = c.useDeltaRinsteadOfTopRadius ? Math.hypot(top.o.r - m.r, top.o.z - m.z) : top.o.r;
    if (next < 0 && isStiff && impact <= c.impactMax) accepted.push({ top: top.o, impact, curvature, length });
  }
  return rising(accepted, ({ curvature }) => curvature);
}

function weighed(c, own, all) {
  const lengths = [];
  for (const other of all) {
    if (other === own || Math.abs(other.curvature - own.curvature) > c.deltaInvHelixDiameter) continue;
    if (Math.abs(own.length - other.length) < c.deltaRMin) continue;
    if (lengths.every((length) => Math.abs(length - other.length) >= c.deltaRMin)) lengths.push(other.length);
    if (lengths.length >= c.compatSeedLimit) break;
  }
  const bonus = lengths.length * c.compatSeedWeight + (lengths.length > c.numSeedIncrement ? c.seedWeightIncrement : 0);
  return { ...own, compatible: lengths.length, weight: bonus - own.impact * c.impactWeightFactor };
}

function seedsOf(c, grid, m) {
  const central = c.centralSeedConfirmationRange;
  const rangeOf = ({ z }) =>
    z < central.zMinSeedConf || z > central.zMaxSeedConf ? c.forwardSeedConfirmationRange : central;
  const need = (p) => rangeOf(p)[p.r > rangeOf(p).rMaxSeedConf ? 'nTopForLargeR' : 'nTopForSmallR'];
  const isBeaten = ({ weight, bottom, top }) => [bottom, m, top].every(({ best }) => weight < best);
  const heaviest = (some, count) => rising(some, ({ weight }) => -weight).slice(0, count);
  const [tops, cursor] = [doubletsOf(c, grid, m, 'Top'), { start: 0 }];
  const ordinary = [];
  let quality = [];
  if (c.seedConfirmation && tops.length < need(m)) return [];
  for (const b of doubletsOf(c, grid, m, 'Bottom')) {
    const [accepted, zVertex, limits] = [walk(c, m, b, tops, cursor), m.z - m.r * b.t, rangeOf(b.o)];
    const triplets = accepted.map((own) => ({ ...weighed(c, own, accepted), bottom: b.o, zVertex }));
    if (!c.seedConfirmation) ordinary.push(...triplets);
    if (!c.seedConfirmation || accepted.length < (b.o.r > rangeOf(m).rMaxSeedConf ? 1 : 2) + Math.sign(quality.length))
      continue;
    const isDoubtful = b.o.r < limits.seedConfMinBottomRadius || Math.abs(zVertex) > limits.seedConfMaxZOrigin;
    const kept = triplets
      .map((own) => ({ ...own, weight: own.weight + c.compatSeedWeight - Math.abs(zVertex) * c.zOriginWeightFactor }))
      .filter((own) => !isBeaten(own));
    quality = heaviest(
      [...quality, ...kept.filter(({ compatible }) => compatible >= need(b.o))],
      c.maxQualitySeedsPerSpMConf,
    );
    const bare = kept.filter(
      (own) => own.compatible + 1 === need(b.o) && !(isDoubtful && own.impact > limits.minImpactSeedConf),
    );
    if (!quality.length) ordinary.push(...heaviest(bare, 1));
  }
  const seeds = [];
  for (const seed of quality.length ? quality : heaviest(ordinary, c.maxSeedsPerSpMConf)) {
    if (seeds.length > c.maxSeedsPerSpM || (c.seedConfirmation && isBeaten(seed))) continue;
    for (const point of [seed.bottom, m, seed.top]) point.best = Math.max(point.best, seed.weight);
    seeds.push({ hits: [seed.bottom.hit, m.hit, seed.top.hit], quality: seed.weight, zVertex: seed.zVertex });
  }
  return seeds;
}

/** @param points each with `hit`, `x`, `y`, `z`, `varR` and `varZ`. */
export function actsSeeds(config, points) {
  const grid = gridOf(config, points);
  const middles = middlesOf(config, grid);
  const count = (m) => doubletsOf(config, grid, m, 'Top').length + doubletsOf(config, grid, m, 'Bottom').length;
  return {
    seeds: middles.flatMap((m) => seedsOf(config, grid, m)),
    doublets: middles.reduce((sum, m) => sum + count(m), 0),
  };
}
