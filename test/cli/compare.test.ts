import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { compare, readEvents, reconstruct } from '../../src/cli/library.ts';
import { workspace } from '../support/command.ts';
import { DATA, lacksData, sharedGpu } from '../support/helpers.ts';

const { cwd, sagitta, attempt, json, text, list } = workspace();

beforeAll(() => {
  sagitta('simulate trackml --out events --events 2 --pileup 1');
  sagitta('reco events --out hard --set links.minPt=1 --format parquet');
});

test('an earlier folder gets the figures that it had, and the particles that it lacks are listed', async () => {
  const printed = sagitta('compare events --with hard --out both');
  const { formatVersion, total, events } = json('both/compare.json');
  expect(formatVersion).toBe(1);
  expect(events.map(({ theirs }) => theirs.quality)).toEqual(
    json('hard/summary.json').events.map(({ quality }) => quality),
  );
  const [ours, theirs] = [total.ours, total.theirs].map(({ quality }) => quality.efficiency);
  expect(ours).toBeGreaterThan(theirs + 0.2);
  expect(printed).toMatch(new RegExp(`^efficiency +${ours.toFixed(4)} +${theirs.toFixed(4)}$`, 'm'));
  const [gained, lost] = ['ours', 'theirs'].map((side) => text(`both/only-${side}.csv`).trim().split('\n').slice(1));
  expect(gained.length - lost.length).toBe(Math.round((ours - theirs) * total.ours.quality.particles));

  const event = (await readEvents(join(cwd, 'events')).next()).value;
  const result = await reconstruct(await sharedGpu(), event);
  const { onlyOurs } = await compare(event, result, { with: join(cwd, 'hard') });
  expect(onlyOurs).toEqual(gained.filter((row) => row.startsWith(`${event.name},`)).map((row) => row.split(',')[1]));
  const same = result.tracks.filter(({ status }) => !status).map(({ hits }) => hits.map((hit) => result.hits.ids[hit]));
  expect((await compare(event, result, { with: same })).theirs.quality).toEqual(result.quality);
});

test('with nothing to compare with, it says so and writes nothing', () => {
  writeFileSync(join(cwd, 'other.csv'), 'event_id,hit_id,track_id\n77,1,1\n');
  expect(attempt('compare events --with other.csv --out none').stderr).toMatch(
    /other.csv: the tracks are for event 77, and the input is /,
  );
  expect(attempt('compare events --out none').stderr).toMatch(/has no tracks of its own/);
  expect(list('.')).not.toContain('none');
});

test.skipIf(lacksData)(
  "ACTS's tracks in the Open Data Detector get the figures that an independent scorer gives",
  () => {
    sagitta(`compare ${join(DATA, 'odd')} --with ${join(DATA, 'odd-acts')} --out odd`);
    const { quality } = json('odd/compare.json').total.theirs;
    const expected = {
      particles: 898,
      tracks: 423,
      efficiency: 0.3653,
      efficiencyAbove1GeV: 0.8351,
      hitScore: 0.3792,
      fakeRate: 0,
    };
    for (const [name, value] of Object.entries(expected)) expect(quality[name], name).toBeCloseTo(value, 4);
  },
);
