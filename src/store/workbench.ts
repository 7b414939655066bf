// Puts the slices together. Each call makes a store of its own, whose state only its actions can change.

import { createStore } from 'zustand/vanilla';
import type { Remedy } from '../analysis/checks/warning.ts';
import { linkActions } from './address.ts';
import { cutActions, INITIAL_CUTS } from './cuts.ts';
import { openDevice } from './device.ts';
import { eventActions, geometryKeyOf, INITIAL_EVENTS } from './events.ts';
import { INITIAL_NOTICES, noticeActions } from './notices.ts';
import { startPersistence } from './persistence.ts';
import { watchResets } from './resets.ts';
import { INITIAL_RUN, runActions } from './run.ts';
import { INITIAL_SELECTION, selectionActions } from './selection.ts';
import { simulationActions } from './simulation.ts';
import type { Core, Host, State } from './state.ts';
import { startTasks } from './tasks.ts';
import { INITIAL_VIEW, viewActions } from './view.ts';
import { walkActions } from './walk.ts';

export type Actions = ReturnType<typeof createActions>;
export type Workbench = ReturnType<typeof createWorkbench>;

function createActions(core: Core) {
  const [cuts, view] = [cutActions(core), viewActions(core)];
  const events = eventActions(core, cuts);
  const basic = { ...cuts, ...events, ...view, ...runActions(core), ...selectionActions(core), ...walkActions(core) };
  return { ...basic, ...simulationActions(core, events), ...linkActions(core, basic) };
}

/** A detector that was found from the hits is calibrated unasked, but only once, so that a cancel holds. */
function calibrateAsFound(core: Core, actions: Actions): void {
  const tried = new Set<string>();
  core.subscribe(async ({ event }, previous) => {
    const key = event !== previous.event && event?.detector?.isFound && !event.recipe && geometryKeyOf(event);
    if (!key || tried.has(key)) return;
    tried.add(key);
    const { calibrationActions } = await import('./calibration.ts');
    if (!(await calibrationActions(core, actions).calibrateFound(key))) tried.delete(key);
  });
}

export function createWorkbench(host: Host) {
  const initial = { ...INITIAL_CUTS, ...INITIAL_EVENTS, ...INITIAL_RUN, ...INITIAL_SELECTION, ...INITIAL_VIEW };
  const { setState: set, ...store } = createStore<State>(() => ({ ...initial, ...INITIAL_NOTICES }));
  const notices = noticeActions({ get: store.getState, set });
  const core: Core = { ...host, ...notices, get: store.getState, set, subscribe: store.subscribe };
  const actions = createActions(core);
  calibrateAsFound(core, actions);
  return {
    ...store,
    actions: {
      ...actions,
      ...notices,
      openFiles: async (files: File[]) => (await import('./files.ts')).fileActions(core, actions).openFiles(files),
      applyRemedy: async (remedy: Remedy) =>
        (await import('./detector.ts')).detectorActions(core, actions).applyRemedy(remedy),
    },
    /** Makes the actions of a module that is fetched only when it is needed. They keep no state of their own. */
    attach: <Made>(create: (core: Core, actions: Actions) => Made): Made => create(core, actions),
    /** Starts the GPU's work, and follows the address and storage. Resolves once the GPU is open, or known to be absent. */
    start(): Promise<void> {
      const resets = watchResets(core);
      startTasks(core, resets);
      void startPersistence(core, actions);
      return openDevice(core, resets);
    },
  };
}
