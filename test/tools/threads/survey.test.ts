import { beforeAll, expect, test } from 'vitest';
import { findExperiment } from '../../../src/experiments/index.ts';
import { explainedKernels, faultOf } from '../../../tools/threads/limits.ts';
import { openRoundCounter } from '../../../tools/threads/rounds.ts';
import { survey } from '../../../tools/threads/survey.ts';
import { simulated, valuesOf } from '../../support/helpers.ts';

let counter: Awaited<ReturnType<typeof openRoundCounter>>;
beforeAll(async () => {
  counter = await openRoundCounter();
});

test('every kind of loop is counted, in called functions and before an early return too', async () => {
  const { device } = counter.gpu;
  const code = `
    fn spin(rounds: u32) { var i = 0u; while (i < rounds) { i++; } }
    @compute @workgroup_size(4) fn main(@builtin(local_invocation_index) index: u32) {
      for (var i = 0u; i < 3u; i++) { spin(10u * index); }
      if (index == 3u) { return; }
      loop { break; }
    }`;
  const pipeline = device.createComputePipeline({
    layout: device.createPipelineLayout({ bindGroupLayouts: [device.createBindGroupLayout({ entries: [] })] }),
    compute: { module: device.createShaderModule({ label: 'spin', code }) },
  });
  const encoder = device.createCommandEncoder();
  const pass = encoder.beginComputePass();
  pass.setPipeline(pipeline);
  pass.dispatchWorkgroups(1);
  pass.end();
  device.queue.submit([encoder.finish()]);
  expect([...(await counter.take())]).toEqual([['spin', { longest: 93, total: 4 + 34 + 64 + 93 }]]);
  expect((await counter.take()).size).toBe(0);
});

test('a stated reason excuses a thread at the default cuts, and nothing excuses 100,000 rounds', () => {
  const table = '| Kernel | Why |\n| --- | --- |\n| `a`, `b` | Unlike `c`. |\n';
  const explained = explainedKernels(`## The longest thread\n\n${table}\n## Next\n\n| \`d\` | |`);
  expect([...explained]).toEqual(['a', 'b']);
  const fails = (kernel, longest, under = '') => !!faultOf({ kernel, longest, total: longest, under }, explained);
  expect([fails('c', 2000), fails('a', 2001), fails('c', 100_000, 'x.y=1')]).toEqual([false, false, false]);
  expect([fails('c', 2001), fails('a', 100_001), fails('a', 100_001, 'x.y=1')]).toEqual([true, true, true]);
});

test("several threads share the lines that may lift an r–z track, at the slider's end too", async () => {
  const whole = findExperiment('lhcb-strips');
  const experiment = { ...whole, chain: whole.chain.slice(0, whole.chain.findIndex((item) => 'passes' in item) + 1) };
  const job = { event: simulated(3, 1, whole), experiment, values: valuesOf({}, experiment) };
  const findings = await survey(counter, job, { ends: /^lifting.maxSideways/ });
  const [usual, loosened] = findings.filter(({ kernel }) => kernel === 'lift_tracks');
  expect(usual.longest).toBeLessThan(1000);
  expect(loosened.under).toBe('lifting.maxSideways=10');
  expect(loosened.longest).toBeGreaterThan(usual.longest);
  expect(loosened.longest).toBeLessThan(5000);
});
