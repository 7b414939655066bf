// What every slider of every chain must do.
import { describe, expect, test } from 'vitest';
import { findDistributions } from '../src/analysis/distributions.ts';
import { diagnose, rankLosses } from '../src/analysis/losses.ts';
import { tracksTable, verticesTable } from '../src/analysis/tables.ts';
import { passesOf, runnableStages, stagesOf } from '../src/engine/chain.ts';
import { fromFraction, toFraction } from '../src/engine/parameter.ts';
import { countOut, isFitted, stageTotals } from '../src/engine/result.ts';
import { standingOf } from '../src/engine/standing.ts';
import { inputsOf } from '../src/engine/upload.ts';
import { ptOf } from '../src/event/event.ts';
import { EXPERIMENTS } from '../src/experiments/index.ts';
import { runnerOf, simulated, study, valuesOf } from './support/helpers.ts';

/** The stages between hits and tracks. The others make hits or vertices, and lose no particle. */
const isOnTheWay = ({ writes }) => ['links', 'tracklets', 'candidates', 'tracks'].includes(writes[0].kind);

const hasOwnEvents = ({ rule, wanted, pileupMeans }) => rule || wanted || pileupMeans;

/** Crowded enough for tracks and vertices to compete, with enough decays for every vertex cut. */
function eventFor(experiment) {
  if (hasOwnEvents(experiment))
    return simulated(
      { lhcb: 20, cbm: 4, comet: 3 }[experiment.name] ?? experiment.pileup,
      experiment.conditions.electron ? experiment.samples[0].seed : 7,
      experiment,
    );
  const { beams, flaws } = experiment.conditions;
  const conditions = {
    beams: { ...beams, multiplicity: 140, multiplicityShape: 2, maxEta: 2.5, decaysPerParticle: 0.3 },
    flaws: { ...flaws, lostHits: 0.04 },
  };
  const detector = { ...experiment.detector, beamSpot: { position: [0, 0, 0], size: [0.02, 0.02, 8] } };
  return simulated(16, 7, { ...experiment, detector, conditions });
}

/** A stage that several experiments share is tried in the first of them, and again where its method differs. */
const tried = new Set();
const isNew = (stage, { chain }) => {
  const followsFinding = isOnTheWay(stage) && !stage.byParticle?.joinsPieces;
  const method = followsFinding && stagesOf(chain).find(({ name }) => name === 'finding')?.parameters[0].default;
  // Branching takes the same steps as following, and the test of the methods tries its sliders.
  const kind = method === 'branching' ? 'following' : method;
  return tried.size < tried.add([stage.encode, stage.parameters.map(({ name }) => name), kind].join()).size;
};

const tightest = ({ cut, min, max }) => (cut === 'min' ? max : min);
/** A fifth of the slider's length beyond the default. */
const looser = (parameter) =>
  fromFraction(parameter, toFraction(parameter, parameter.default) + (parameter.cut === 'min' ? -0.2 : 0.2));
/** These promise the same result for other work. The auction's and the TPC's own tests hold them to it. */
const WORK_ONLY = ['selection.epsilon', 'clustering.fragments'];

/** What gives a slider something to act on: here, tracks that break at a hole, and pieces that are met in part. */
const OCCASIONS = { 'joining.minShare': { 'finding.maxHoles': 0, 'joining.maxChi2': 6 } };

function outputOf({ result }) {
  return [
    tracksTable(result),
    verticesTable(result),
    result.steps.map(countOut),
    result.beam?.position,
    result.made?.hits.count,
    result.histograms.map(({ bins }) => bins.reduce((sum, height) => sum + height, bins.length)),
  ].join();
}

describe.each(EXPERIMENTS)('in $name', (experiment) => {
  const { chain } = experiment;
  const usualPasses = passesOf(chain).filter(({ isOptional }) => !isOptional);
  const event = eventFor(experiment);
  const sliders = runnableStages(chain, inputsOf(event.measurements), experiment.detector)
    // A stage that is off at first has its sliders tried in its own test.
    .filter((stage) => !stage.runsWhen && isNew(stage, experiment))
    .flatMap((stage) =>
      stage.parameters
        // Only public events have the times that this one cuts on: see forward.test.ts.
        .filter(({ kind, name }) => kind === 'number' && name !== 'maxDelay')
        .map((parameter) => ({ stage, parameter, key: `${stage.name}.${parameter.name}` })),
    )
    .filter(({ key }) => !WORK_ONLY.includes(key));
  const peaks = hasOwnEvents(experiment) ? {} : { 'zFinder.maxPeaks': 50, 'zFinder.minHeight': 1 };
  const defaults = valuesOf(peaks, experiment);
  const studies = new Map();
  let runner: Awaited<ReturnType<typeof runnerOf>>;

  async function run(stage, changes) {
    runner ??= await runnerOf(event);
    return study(runner, event, { ...defaults, ...changes }, stage?.isFor ? 'upstream' : experiment.rule);
  }

  /** The run that a slider starts from, with its method and switch on. */
  async function start({ stage, parameter }) {
    const unmet = Object.entries(parameter.when ?? {}).filter(
      ([name, allowed]) => !allowed.includes(defaults[`${stage.name}.${name}`]),
    );
    const switches = Object.fromEntries(unmet.map(([name, [first]]) => [`${stage.name}.${name}`, first]));
    const context = { ...switches, ...OCCASIONS[`${stage.name}.${parameter.name}`] };
    const id = JSON.stringify([context, !!stage.isFor]);
    if (!studies.has(id)) studies.set(id, await run(stage, context));
    return studies.get(id);
  }

  async function hasEffect({ stage, parameter, key }, before) {
    for (const end of parameter.cut ? [tightest(parameter)] : [parameter.min, parameter.max])
      if (outputOf(await run(stage, { ...before.values, [key]: end })) !== outputOf(before)) return true;
    return false;
  }

  async function isTrueReason(stage, values, { particle, cause, blame, takers, stage: lostAt }) {
    if (!blame) return cause === 'competition' && takers.length > 0;
    const loosened = await run(stage, Object.assign({ ...values }, ...blame.cuts.map(({ remedy }) => remedy)));
    if (loosened.matching.trackOfParticle[particle] >= 0) return true;
    const { losses, stages } = await diagnose(loosened);
    return stages.indexOf(losses.get(particle).stage) > stages.indexOf(lostAt);
  }

  test('the chain finds its particles, and counts them by pass', async () => {
    const { result, matching } = await run(undefined, {});
    expect(matching.counts.found / matching.counts.particles).toBeGreaterThan(0.7);
    expect(Object.keys(await findDistributions(runner, result)).length).toBeGreaterThan(3);
    const repeated = stagesOf(chain.filter((item) => 'passes' in item));
    for (const { byPass, itemsOut } of stageTotals(result.steps).filter(({ stage }) => repeated.includes(stage))) {
      expect(Object.keys(byPass)).toEqual(usualPasses.map(({ name }) => name));
      expect(Object.values(byPass).reduce((sum, count) => sum + count)).toBe(itemsOut);
    }
  });

  test.each(sliders.filter(({ parameter }) => parameter.cut))(
    '$key, tightened, changes the output and is named by the particles that it loses',
    async (slider) => {
      const { stage, parameter, key } = slider;
      const before = await start(slider);
      const after = await run(stage, { ...before.values, [key]: tightest(parameter) });
      expect(outputOf(after) === outputOf(before)).toBe(false);
      if (!isOnTheWay(stage)) return;

      const diagnosis = await diagnose(after);
      const { losses, findable } = diagnosis;
      expect(findable.at(-1)).toBe(after.matching.counts.found);
      expect(losses.size).toBe(after.matching.reconstructible.length - after.matching.counts.found);
      const titles = stagesOf(chain).flatMap(({ name, title, parameters }) =>
        parameters.map((own) => `${name}.${own.name} ${title}: ${own.label}`),
      );
      for (const reason of rankLosses(diagnosis).filter(({ particles }) => losses.get(particles[0]).blame))
        expect(titles).toContain(`${reason.key} ${reason.title}`);
      const newly = [...losses.values()].filter(({ particle }) => before.matching.trackOfParticle[particle] >= 0);
      const others = newly.filter(
        ({ blame }) => !blame || ![...blame.cuts, ...blame.alternatives].some(({ stageKey }) => stageKey === key),
      );
      if (others.length <= 0.2 * newly.length) return;
      // A cut may take a particle's best way and leave it one that fails elsewhere. That reason must then be a true one.
      const tried = others.slice(0, 5);
      let right = 0;
      for (const loss of tried) right += await isTrueReason(stage, after.values, loss);
      expect(right).toBeGreaterThan(tried.length / 2);
    },
  );

  const softest = sliders.filter(({ stage, parameter }) => isOnTheWay(stage) && parameter.name === 'minPt');
  test.each(softest)('$key is a minimum pT of the result', async ({ stage, key }) => {
    const pts = (await run(stage, { [key]: 0.6 })).result.tracks.filter(isFitted).map(ptOf);
    expect(pts.length).toBeGreaterThan(50);
    expect(Math.min(...pts)).toBeGreaterThan(0.8 * 0.6);
  });

  const capped = sliders.filter(
    ({ parameter, key }) =>
      standingOf(experiment, defaults, key).passes.length && looser(parameter) !== parameter.default,
  );
  test.each(capped)('$key, loosened, takes a pass with it and changes the output', async (slider) => {
    const { stage, parameter, key } = slider;
    // With the passes at their tightest, any event has something for the slider to let in.
    const tight = standingOf(experiment, defaults, key).passes.flatMap(({ pass }) =>
      parameter.name in pass.cuts ? [[`${pass.name}.${parameter.name}`, tightest(parameter)]] : [],
    );
    const values = { ...(await start(slider)).values, ...Object.fromEntries(tight) };
    const before = await run(stage, {
      ...values,
      [key]: tight.length < usualPasses.length ? tightest(parameter) : values[key],
    });
    const after = await run(stage, { ...values, [key]: looser(parameter) });
    const used = after.result.steps
      .filter(({ plan }) => plan.stage === stage)
      .map(({ plan }) => plan.values[parameter.name]);
    expect(used).toContain(looser(parameter));
    expect(standingOf(experiment, after.values, key).passes.map(({ value }) => value)).toEqual(used);
    expect(outputOf(after) === outputOf(before)).toBe(false);
  });

  test.each(sliders.filter(({ parameter }) => !parameter.cut))(
    '$key changes the output, or is grey',
    async (slider) => {
      const before = await start(slider);
      expect(await hasEffect(slider, before)).toBe(!standingOf(experiment, before.values, slider.key).idle);
    },
  );

  const methods = [...new Set(sliders.map(({ stage }) => stage))].flatMap((stage) =>
    stage.parameters
      .filter(
        ({ kind, name }) =>
          kind !== 'number' && (name === 'method' || stage.parameters.some(({ when }) => when?.[name])),
      )
      .flatMap(({ name, options }) =>
        (options ? Object.keys(options) : [true, false]).map((value) => ({
          stage,
          key: `${stage.name}.${name}`,
          value,
        })),
      ),
  );
  test.each(methods)(
    'with $key = $value, the grey sliders are those that change nothing',
    async ({ stage, key, value }) => {
      // The slower methods of finding would spend most of this file's time on the softest tracks.
      const floor = key === 'finding.method' && experiment.name === 'trackml' && { 'links.minPt': 0.35 };
      const before = await run(stage, { ...floor, [key]: value });
      const own = sliders.filter((slider) => slider.stage === stage);
      for (const slider of own) {
        const isGrey = !!standingOf(experiment, before.values, slider.key).idle;
        // The tests above have tried those that the defaults leave in use, with the defaults.
        if (isGrey || value !== defaults[key]) expect.soft(await hasEffect(slider, before), slider.key).toBe(!isGrey);
      }
    },
  );
});
