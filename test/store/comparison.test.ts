import { expect, test } from 'vitest';
import { simulate } from '../../src/cli/library.ts';
import { hitsByParticle } from '../../src/event/event.ts';
import { DETECTORS } from '../../src/experiments/index.ts';
import { writeTables } from '../../src/formats/hits/writer.ts';
import { comparisonActions } from '../../src/store/comparison.ts';
import { jobActions } from '../../src/store/jobs.ts';
import { comparedOf } from '../../src/store/run.ts';
import { csv } from '../support/files.ts';
import { sharedGpu } from '../support/helpers.ts';
import { testWorkbench, until } from './workbench.ts';

const events = [1, 2].map((seed) => ({ ...simulate('trackml', { seed, pileup: 1 }), name: `event${seed}` }));
const HITS = Object.assign({}, ...events.map((event) => writeTables(event, DETECTORS.trackml)));
/** A perfect tracker's rows. */
const rowsOf = ({ truth, measurements }, number) =>
  hitsByParticle(truth).flatMap((hits, track) => hits.map((hit) => `${number},${measurements.hits.ids[hit]},${track}`));
const submission = (...rows) => ({ 'net.csv': csv('event_id,hit_id,track_id', rows.flat()) });
const PERFECT = submission(rowsOf(events[0], 1), rowsOf(events[1], 2));

async function started(openGpu?) {
  const workbench = testWorkbench({ openGpu });
  await workbench.start();
  await until(workbench, ({ event }) => event);
  const drop = (files) =>
    workbench.actions.openFiles(Object.entries(files).map(([name, text]) => new File([text], name)));
  return { workbench, drop, said: () => workbench.getState().notices.map(({ text }) => text) };
}

test('a submission that is dropped later is the baseline of each event, drawn and summed', async () => {
  const { workbench, drop } = await started(sharedGpu);
  await drop(HITS);
  await drop(PERFECT);
  const { outcome, compared, drawn, tab } = await until(workbench, (state) =>
    state.drawn.some(({ collection }) => collection),
  );
  expect([tab, outcome.readFrom, compared.theirs.quality.efficiency]).toEqual(['compare', undefined, 1]);
  expect(compared.ours.quality).toEqual(outcome.quality);
  expect(drawn.find(({ collection }) => collection)).toMatchObject({
    collection: { name: 'net.csv' },
    total: compared.theirs.result.tracks.length,
  });
  await workbench.attach(jobActions).sumOverEvents();
  const { entries, theirs } = workbench.getState().summed;
  expect(theirs.efficiency.map(({ passes }) => passes)).toEqual(entries.efficiency.map(() => true));
  workbench.attach(comparisonActions).forgetResults();
  await until(workbench, (state) => !comparedOf(state).theirs && !state.drawn.some(({ collection }) => collection));

  // A folder alone is only shown, and the event that it displaced is reconstructed again.
  const [before] = workbench.getState().events.filter(({ name }) => name === 'event1');
  await drop({ 'b-tracks.csv': csv('track_id,d0,z0,phi,theta,qop,vertex_id', ['0,0,0,1,1,1,-1']) });
  await until(workbench, (state) => state.outcome?.readFrom && state.isIdle);
  await workbench.actions.openEntry(before);
  expect((await until(workbench, (state) => state.outcome)).outcome.quality).toEqual(outcome.quality);
});

test('without WebGPU a result is shown in place of ours, and one of another event is refused', async () => {
  const { workbench, drop, said } = await started();
  await drop(PERFECT);
  expect(said()).toEqual([expect.stringContaining('open the hits first')]);
  await drop({ ...HITS, ...PERFECT });
  const { outcome } = await until(workbench, ({ drawn }) => drawn.some(({ noun }) => noun === 'tracks'));
  expect(outcome).toMatchObject({ readFrom: 'net.csv', isEstimated: true, quality: { efficiency: 1 } });
  await drop(submission(rowsOf(events[1], 1)));
  expect((await until(workbench, (state) => comparedOf(state)?.error)).outcome).toBeUndefined();
  expect(said()).toEqual([expect.stringMatching(/^net.csv, event 1: .* from another event/)]);
});
