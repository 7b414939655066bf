// What is on screen: the camera, the layers, the display settings and the layout.

import type { Theme } from '../display/palette.ts';
import { pick } from '../display/picking.ts';
import { type CameraPreset, type Extent, extentOf, type Pose, poseFraming, presetPose } from '../display/projection.ts';
import {
  DEFAULT_DISPLAY,
  type Display,
  defaultLayers,
  hasForeignTracksOnly,
  parseDisplay,
  stagesDrawing,
  viewsOf,
} from '../display/settings.ts';
import { revealOf, type Walk } from '../display/walk.ts';
import { plus } from '../event/helix.ts';
import { wrapAngle } from '../event/units.ts';
import { FIRST } from '../experiments/lazy.ts';
import { experimentFor } from '../experiments/registry.ts';
import type { OpenEvent } from './events.ts';
import { pointsOfSelection } from './selection.ts';
import { type Core, experimentOf, type Host, lensOf, type State } from './state.ts';

export const TABS = {
  inspect: 'Inspect',
  losses: 'Losses',
  seeds: 'Seeds',
  plots: 'Plots',
  compare: 'Compare',
  align: 'Align',
  scan: 'Scan',
  tune: 'Tune',
  bench: 'Speed',
};

export const MODES = ['work', 'present', 'embed'] as const;
type Mode = (typeof MODES)[number];

export interface ViewState {
  theme: Theme;
  display: Display;
  /** The names of the visible layers. */
  layers: string[];
  pose: Pose;
  viewport: { width: number; height: number };
  tab: string;
  walk?: Walk;
  mode: Mode;
  /** The keys of the controls that a presentation shows, if not the usual ones. */
  sliders?: string[];
  /** Gives the view as a PNG, once there is a scene. */
  snapshot?: (width: number, height: number) => Promise<Blob>;
}

export const INITIAL_VIEW: ViewState = {
  theme: 'dark',
  display: DEFAULT_DISPLAY,
  layers: defaultLayers(FIRST.chain, FIRST.detector),
  pose: presetPose('whole', '3d', extentOf(FIRST.detector), 1),
  viewport: { width: 1, height: 1 },
  tab: 'inspect',
  mode: 'work',
};

const FLIGHT_MS = 500;
const FINGER_PIXELS = 16;

export function prefersStillness(page: Host['page']): boolean {
  return page.matchMedia('(prefers-reduced-motion: reduce)').matches;
}

/** With no layers to give the scale, the paths that the file gives do. The longest tenth may be muons' and are ignored. */
function extentOfEvent(event?: OpenEvent): Extent {
  const { detector } = experimentOf({ event });
  const extent = extentOf(detector);
  const tracks = detector.layers.length ? [] : (event?.foreign?.tracks ?? []).flatMap(({ items }) => items);
  const ends = tracks.flatMap(({ path }) => path?.slice(-1) ?? []);
  if (!ends.length) return extent;
  const share = (sizes: number[], part: number): number => sizes.sort((a, b) => a - b)[Math.floor(part * sizes.length)];
  const zs = ends.map(([, , z]) => z);
  const [back, front] = [Math.min(0, share(zs, 0.1)), Math.max(0, share(zs, 0.9))];
  const radius = Math.max(
    extent.radius,
    share(
      ends.map(([x, y]) => Math.hypot(x, y)),
      0.9,
    ),
  );
  const halfLength = Math.max(extent.halfLength, -back, front);
  return { ...extent, radius, halfLength, ends: front > 4 * (radius - back) ? [back, front] : undefined };
}

/** The view for an event that is about to be shown. It keeps whatever still suits. */
export function viewFor(state: State, event: OpenEvent): Pick<ViewState, 'layers' | 'display' | 'pose' | 'walk'> {
  const [next, before] = [experimentFor(event), experimentOf(state)];
  const isOther = next.name !== before.name;
  const layers = defaultLayers(next.chain, next.detector, event);
  const usual = defaultLayers(before.chain, before.detector, state.event);
  const display = { ...state.display, time: 0 };
  if (isOther) {
    const isChosen = display.view !== before.view && display.view in viewsOf(next.detector);
    display.view = next.view ?? (isChosen ? display.view : '3d');
    display.colourBy = next.colourBy ?? (display.colourBy === before.colourBy ? 'pt' : display.colourBy);
    Object.assign(display, { magnify: 0, timeSpan: 0 });
  }
  const [extent, old] = [event, state.event].map(extentOfEvent);
  const isReframed = isOther || !extent.ends !== !old.ends || Math.abs(Math.log(extent.radius / old.radius)) > 0.2;
  const { width, height } = state.viewport;
  return {
    layers: isOther || layers.join() !== usual.join() ? layers : state.layers,
    display,
    pose: isReframed ? presetPose('whole', display.view, extent, width / height) : state.pose,
    // The same steps suit any event of one experiment's simulation.
    walk: isOther || !event.recipe || !state.event?.recipe ? undefined : state.walk,
  };
}

export type ViewActions = ReturnType<typeof viewActions>;

export function viewActions({ get, set, attempt, page }: Core) {
  let flight = 0;

  function poseOf(preset: CameraPreset): Pose {
    const { display, viewport } = get();
    const extent = { ...extentOfEvent(get().event), magnify: lensOf(get()).magnify };
    return presetPose(preset, display.view, extent, viewport.width / viewport.height);
  }

  /** Ends any flight. */
  function setPose(pose: Pose): void {
    page.cancelAnimationFrame(flight);
    set({ pose });
  }

  function flyTo(end: Pose): void {
    const [start, began] = [get().pose, performance.now()];
    const duration = prefersStillness(page) ? 1 : FLIGHT_MS;
    const frame = (): void => {
      const time = Math.min(1, (performance.now() - began + 1) / duration);
      const t = time * time * (3 - 2 * time);
      const distance = start.distance * (end.distance / start.distance) ** t;
      const azimuth = start.azimuth + t * wrapAngle(end.azimuth - start.azimuth);
      const elevation = start.elevation + t * (end.elevation - start.elevation);
      setPose(
        time < 1
          ? { target: plus(start.target, plus(end.target, start.target, -1), t), distance, azimuth, elevation }
          : end,
      );
      if (time < 1) flight = page.requestAnimationFrame(frame);
    };
    frame();
  }

  function flyToSelection(): void {
    const points = pointsOfSelection(get());
    if (points.length) flyTo(poseFraming(get().pose, lensOf(get()), points));
  }

  /** For the keyboard: turns in 3D, and pans in the flat views. */
  function nudgeCamera(right: number, up: number, zoom: number): void {
    const { pose, display } = get();
    const distance = pose.distance * 0.8 ** zoom;
    if (display.view !== '3d')
      setPose({ ...pose, distance, target: plus(pose.target, [right, up, 0], 0.04 * distance) });
    else
      setPose({
        ...pose,
        distance,
        azimuth: pose.azimuth + 0.12 * right,
        elevation: Math.max(-1.5, Math.min(1.5, pose.elevation + 0.12 * up)),
      });
  }

  function changeDisplay(name: keyof Display, given: unknown): void {
    const before = get().display;
    attempt(() => set({ display: { ...before, ...parseDisplay(name, given) }, hover: undefined }));
    const { view, colourBy } = get().display;
    if (view !== before.view || get().display.magnify !== before.magnify) setPose(poseOf('whole'));
    // Missed particles come and go with the colouring that is about them.
    if (colourBy !== before.colourBy && [colourBy, before.colourBy].includes('truth'))
      showLayer('missed', colourBy === 'truth');
    if (colourBy === 'level' && before.colourBy !== 'level') showLayer('tracklets', true);
    // A collection keeps its own colour, so a colouring needs the chain's layer of the same tracks.
    if (colourBy !== before.colourBy && hasForeignTracksOnly(get().event)) {
      const { chain, detector } = experimentOf(get());
      for (const stage of stagesDrawing('tracks', chain, detector).slice(-1)) showLayer(stage.name, true);
    }
  }

  function showLayer(name: string, isVisible: boolean): void {
    set({
      walk: undefined,
      layers: [...get().layers.filter((other) => other !== name), ...(isVisible ? [name] : [])],
      hover: undefined,
    });
  }

  function pickAt(x: number, y: number, isFinger = false): ReturnType<typeof pick> {
    const { drawn, pose, viewport, walk } = get();
    const seen = drawn.filter(({ name }) => revealOf(walk, name).opacity > 0);
    return pick(seen, lensOf(get()), pose, { x, y, ...viewport }, isFinger ? FINGER_PIXELS : undefined);
  }

  return {
    setPose,
    flyToSelection,
    nudgeCamera,
    changeDisplay,
    showLayer,
    pickAt,
    flyToPreset: (preset: CameraPreset): void => flyTo(poseOf(preset)),
    setTheme: (theme: Theme): void => set({ theme }),
    setViewport: (width: number, height: number): void => set({ viewport: { width, height } }),
    setTab: (tab: string): void => set({ tab }),
    setMode: (mode: Mode): void => set({ mode }),
    setSliders: (sliders: string[]): void => set({ sliders }),
    offerSnapshot: (snapshot: ViewState['snapshot']): void => set({ snapshot }),
  };
}
