// From the screen to a link, and back.

import { type Reconstructible, withLimits } from '../analysis/reconstructible.ts';
import { DEFAULT_DISPLAY, type Display, defaultLayers, parseDisplay } from '../display/settings.ts';
import type { Values } from '../engine/parameter.ts';
import { messageOf, quote } from '../event/errors.ts';
import type { Experiment } from '../experiments/experiment.ts';
import { findExperiment } from '../experiments/registry.ts';
import { parseSimulation } from '../experiments/simulation.ts';
import type { CutActions } from './cuts.ts';
import type { EventActions } from './events.ts';
import { type Link, writeLink } from './link.ts';
import { type Core, entryOf, experimentOf } from './state.ts';
import { TABS, type ViewActions } from './view.ts';

/** What can be taken of a link's settings, and what is wrong with the rest. */
export function settingsOf(
  link: Link,
  experiment: Experiment,
): { display: Display; changes: Values; reconstructible: Reconstructible; problems: string[] } {
  const problems: string[] = [];
  const known = <Parsed>(given: object, parse: (name: string, value: unknown) => Parsed): Parsed =>
    Object.assign(
      {},
      ...Object.entries(given).map(([name, value]) => {
        try {
          return parse(name, value);
        } catch (error) {
          problems.push(messageOf(error));
          return {};
        }
      }),
    );
  // A link that was copied has its camera, and leaves out only the settings that are at their defaults.
  const { view = DEFAULT_DISPLAY.view, colourBy = DEFAULT_DISPLAY.colourBy } = link.pose ? DEFAULT_DISPLAY : experiment;
  const display = { ...DEFAULT_DISPLAY, view, colourBy, ...known(link.display, parseDisplay) };
  const changes = known(link.simulation ?? {}, (key, value) => parseSimulation(experiment, { [key]: value }));
  let reconstructible: Reconstructible = {};
  known(link.reconstructible ?? {}, (name, value) => {
    reconstructible = withLimits(reconstructible, { [name]: value });
  });
  if (link.tab && !Object.hasOwn(TABS, link.tab)) problems.push(`there is no tab ${quote(link.tab)}`);
  return { display, changes, reconstructible, problems };
}

function namesSample({ recipe, partialRecipe, simulation }: Link): boolean {
  return !!(recipe ?? partialRecipe ?? simulation);
}

export function linkActions(core: Core, actions: CutActions & EventActions & ViewActions) {
  const {
    get,
    set,
    notify,
    page: { location },
  } = core;
  const { restoreCuts, keepOpenEvent, openSample, flyToPreset, setPose } = actions;

  /** The link that was followed last, which a slower, earlier one must not undo. */
  let latest: Link | undefined;

  function currentLink(mode = get().mode): string {
    const state = get();
    const { display, layers, pose, selection, sliders, lesson } = state;
    const { sample, urls = state.question?.urls ?? [] } = entryOf(state) ?? {};
    const experiment = experimentOf(state).name;
    const hash = writeLink({
      experiment,
      recipe: sample?.detector ? undefined : sample?.recipe,
      simulation: sample?.changes,
      cuts: state.cuts[experiment],
      reconstructible: state.reconstructible,
      roi: state.roi,
      display,
      layers,
      pose,
      selection: selection.filter(({ kind }) => kind !== 'foreign'),
      mode,
      sliders,
      theme: mode === 'embed' ? state.theme : undefined,
      lesson: lesson?.name ? { name: lesson.name, step: lesson.step + 1 } : undefined,
    });
    const query = new URLSearchParams(location.search);
    query.delete('event');
    for (const url of urls) query.append('event', url);
    return `${location.href.split(/[?#]/)[0]}${query.size ? `?${query}` : ''}#${hash}`;
  }

  /** Opens the link's sample, unless the link only sets the screen up and the open event suits it. */
  async function showEventOf(link: Link, experiment: Experiment, changes: Values, isHosted: boolean): Promise<void> {
    const { event } = get();
    const { name, title, samples } = experiment;
    if (event && !namesSample(link) && (isHosted || event.experiment === name)) {
      keepOpenEvent();
      if (event.experiment !== name)
        notify(
          'error',
          `The link's cuts are for ${title}, and do not apply to its event, which is from ${experimentOf(get()).title}.`,
        );
      return;
    }
    // A link cannot hold a user's detector, so after a reload it comes from the browser's storage.
    const own =
      !event &&
      !namesSample(link) &&
      experiment.chainFor &&
      (await import('./saved-detectors.ts')).lastSimulated(core, name);
    if (own) return openSample({ ...own, changes });
    const recipe = link.recipe ?? { ...samples[0], ...link.partialRecipe };
    await openSample({ experiment: name, recipe, changes });
    if (
      link.recipe ||
      latest !== link ||
      get().event === event ||
      (!event && link.isExperimentAssumed && !namesSample(link))
    )
      return;
    const stays = event && !event.recipe ? ` Your event ${event.name} is still in the list.` : '';
    notify(
      'note',
      `The link does not say which event, so this is a simulated one of ${title}, with seed ${recipe.seed} and pile-up ${recipe.pileup}.${stays}`,
    );
  }

  /** @param openHosted opens the files that the address names, and says whether it did. */
  async function showLink(link: Link, openHosted?: () => Promise<boolean>): Promise<void> {
    latest = link;
    const isHosted = !link.recipe && !!(await openHosted?.());
    if (latest !== link) return;
    // With neither an experiment nor a sample, a link is about the user's own event, whose cuts stay if it has none.
    const own =
      link.isExperimentAssumed && !namesSample(link) && entryOf(get())?.files ? experimentOf(get()).name : undefined;
    const name = own ?? link.experiment;
    const isKnown = (!!own && !Object.keys(link.cuts).length) || (await restoreCuts('The link', name, link.cuts));
    if (latest !== link) return;
    const experiment = isKnown ? findExperiment(name) : experimentOf(get());
    const { display, changes, reconstructible, problems } = settingsOf(link, experiment);
    if (problems.length) notify('error', `The link: ${problems.join('; ')}.`);
    if (JSON.stringify(reconstructible) !== JSON.stringify(get().reconstructible)) set({ reconstructible });
    if (isKnown || !get().event) await showEventOf(link, experiment, changes, isHosted);
    if (latest !== link) return;

    if (link.roi ?? get().roi) (await import('./roi.ts')).restoreRoi(core, link.roi ?? {});
    if (latest !== link) return;

    const { event, gpuStatus, outcome } = get();
    const counts = {
      hit: event?.measurements.hits.count,
      particle: event?.truth?.particles.length,
      track: outcome?.result.tracks.length,
      vertex: outcome?.result.vertices.length,
      item: undefined,
      foreign: 0,
    };
    const { chain, detector } = experimentOf(get());
    set({
      display,
      layers: [...(link.layers ?? defaultLayers(chain, detector, event)), ...(gpuStatus === 'absent' ? ['truth'] : [])],
      selection: link.selection.filter(({ kind, index }) => index < (counts[kind] ?? Number.POSITIVE_INFINITY)),
      kalmanStep: undefined,
      ...(link.tab && Object.hasOwn(TABS, link.tab) && { tab: link.tab }),
    });
    if (link.pose) setPose(link.pose);
    else flyToPreset('whole');
  }

  return { currentLink, showLink };
}
