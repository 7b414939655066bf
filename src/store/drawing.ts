// Keeps the drawn layers in step with the state, and remakes only those whose inputs changed.

import { tracksNotIn } from '../analysis/compare.ts';
import { pause } from '../analysis/pause.ts';
import { detectorLayer } from '../display/detector-layer.ts';
import { hitLayer, lostLayer, particleLayer, unusedLayer } from '../display/host-layers.ts';
import { ghostLayer, hasOutlines, outlineLayer } from '../display/outlines.ts';
import { drawnProductOf, layerNameOf } from '../display/settings.ts';
import type { DrawnLayer } from '../display/strokes.ts';
import type { Traceable, Tracer } from '../display/tracer.ts';
import { layersOfWalk } from '../display/walk.ts';
import { stagesOf } from '../engine/chain.ts';
import type { OpenEvent } from './events.ts';
import { comparedOf } from './run.ts';
import { lookOf } from './selection.ts';
import { experimentOf, type State } from './state.ts';

type Made = DrawnLayer | DrawnLayer[] | undefined;
type Make = () => Made | Promise<Made>;

export class Drawing {
  private readonly made = new Map<string, { inputs: unknown[]; layer: Made }>();

  /** The visible layers, from the back to the front. Without a tracer, only what the host can draw. */
  async update(state: State, event: OpenEvent, gpu?: { tracer: Tracer; run: Traceable }): Promise<DrawnLayer[]> {
    const { display, theme, outcome, baseline } = state;
    const { truth } = event;
    const look = { ...lookOf(state, event), truth };
    const tracks = outcome?.result.tracks;
    const { comparison, foreign = event.foreign } = comparedOf(state) ?? {};
    const isChanges = display.colourBy === 'baseline';
    const rival = isChanges && !baseline && comparison?.ours.tracks === tracks ? comparison : undefined;
    const pinned =
      isChanges && baseline?.outcome?.event === event ? baseline.outcome.result.tracks : rival?.theirs.tracks;
    const visible = state.walk ? layersOfWalk(state.walk) : state.layers;
    // In a walk, hits must not give away the tracks that are still to be found.
    const colouring = state.walk ? undefined : tracks;
    const common = [event, theme, display.opacity, look.moment?.join()];
    const filtered = [...common, outcome, display.minPt, display.maxEta];
    const layers: DrawnLayer[] = [];
    const add = async (name: string, inputs: unknown[], make: Make): Promise<void> => {
      let entry = this.made.get(name);
      if (!entry || inputs.some((input, i) => input !== entry?.inputs[i])) {
        await pause();
        entry = { inputs, layer: await make() };
        this.made.set(name, entry);
      }
      layers.push(...[entry.layer ?? []].flat());
    };

    if (visible.includes('detector'))
      await add('detector', [look.detector, theme, display.view], () =>
        detectorLayer(look.detector, look.palette, display.view),
      );
    const { cutout } = event.measurements;
    if (cutout)
      await add('roi', [cutout, theme, display.view], async () =>
        (await import('../display/roi-layer.ts')).roiLayer(look, cutout.bounds),
      );
    const { unused } = event;
    if (unused?.length && visible.includes('unused')) await add('unused', common, () => unusedLayer(look, unused));
    if ((foreign || truth?.reference) && !rival && visible.includes('reference'))
      await add('reference', [...common, foreign, look.hits, display.minPt, display.maxEta, visible.join()], async () =>
        (await import('../display/foreign-layers.ts')).foreignLayers(look, { ...event, foreign }, visible),
      );
    if (visible.includes('outlines') && hasOutlines(look.detector))
      await add('outlines', [...common, display.view, display.colourBy, colouring], () =>
        outlineLayer(look, colouring),
      );
    for (const stage of stagesOf(experimentOf(state).chain)) {
      const { name } = stage;
      const kind = drawnProductOf(stage)?.kind;
      const further = stage.alsoShows && layerNameOf(stage, stage.alsoShows);
      if (gpu && further && visible.includes(further))
        await add(further, [...filtered, gpu.tracer, display.colourBy], () =>
          gpu.tracer.trace(stage, gpu.run, look, stage.alsoShows),
        );
      if (kind === 'hits' && visible.includes(name) && !event.isResult) {
        await add(
          name,
          [...common, gpu?.tracer, !!gpu?.run.steps.length && event.measurements.readout && outcome],
          () => (gpu ? gpu.tracer.trace(stage, gpu.run, look) : hitLayer(name, look)),
        );
        if (truth && visible.includes('ghosts')) await add('ghosts', common, () => ghostLayer(look, truth));
      } else if (kind && gpu && visible.includes(name)) {
        if (stage.rejects)
          await add(`${name} rejects`, [...filtered, gpu.tracer], () =>
            gpu.tracer.trace(stage, gpu.run, look, stage.rejects),
          );
        await add(name, [...filtered, gpu.tracer, display.colourBy, display.errorScale, pinned], () => {
          const gained =
            kind === 'tracks' && pinned && tracks
              ? new Set(rival?.ours.unshared ?? tracksNotIn(tracks, pinned, look.hits.count))
              : undefined;
          return gpu.tracer.trace(stage, gpu.run, { ...look, gained });
        });
      }
    }
    if (outcome?.readFrom) {
      const kinds = stagesOf(experimentOf(state).chain).flatMap((stage) =>
        visible.includes(stage.name) ? drawnProductOf(stage)?.kind : [],
      );
      await add('read', [...filtered, display.colourBy, kinds.join()], async () =>
        (await import('../display/result-layers.ts')).resultLayers(look, outcome.result, kinds),
      );
    }
    if (truth && visible.includes('truth')) await add('truth', filtered, () => particleLayer('truth', look, truth));
    if (truth && look.matching && visible.includes('missed'))
      await add('missed', filtered, () => particleLayer('missed', look, truth));
    if (pinned && tracks)
      await add('lost', [...filtered, pinned], () => {
        const lost = (rival?.theirs.unshared ?? tracksNotIn(pinned, tracks, look.hits.count)).map((i) => pinned[i]);
        return { ...lostLayer(look, lost), ...(rival && { noun: 'tracks of theirs alone', key: 'lost' }) };
      });
    return layers;
  }
}
