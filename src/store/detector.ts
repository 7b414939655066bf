// Edits to the open event's detector, and the remedies that warnings suggest, most of which are such edits.

import type { Remedy } from '../analysis/checks/warning.ts';
import { type Detector, withField, withResolutionScaled } from '../event/detector.ts';
import { InputError, messageOf } from '../event/errors.ts';
import { checkDetector, detectorJson } from '../formats/detector-file.ts';
import { editedEvent } from './edited.ts';
import { geometryKeyOf, isOwnDetector, type OpenEvent } from './events.ts';
import { fileActions } from './files.ts';
import { saveEdit } from './saved-detectors.ts';
import { type Core, experimentOf } from './state.ts';
import type { Actions } from './workbench.ts';

const MAX_UNDOS = 100;

export function detectorActions(core: Core, actions: Actions) {
  const { get, set, notify } = core;
  const { changeCuts, openSample, showEvent } = actions;

  /** Gives the event's detector this edit or none, in the store, in the browser's storage and on screen. */
  function apply(edited: OpenEvent, detector: Detector | undefined): void {
    const [key, { source = edited }] = [geometryKeyOf(edited), edited];
    const others = Object.entries(get().edits).filter(([other]) => other !== key);
    set({ edits: Object.fromEntries(detector ? [...others, [key, detector]] : others) });
    const { event, events } = get();
    const entry = events.find(({ id }) => id === source.id);
    if (entry && isOwnDetector(entry, source)) saveEdit(core, source, detector);
    if (!event || geometryKeyOf(event) !== key) return;
    const open = event.source ?? event;
    showEvent(detector ? editedEvent(get(), open, detector) : open);
  }

  /** An edit that can be undone. The event need not be the open one. */
  function adoptDetector(event: OpenEvent, detector: Detector | undefined): void {
    const [key, { editHistory, edits }] = [geometryKeyOf(event), get()];
    const past = editHistory?.key === key ? editHistory.past.slice(1 - MAX_UNDOS) : [];
    set({ editHistory: { key, past: [...past, edits[key]], future: [] } });
    apply(event, detector);
  }

  /** A bad value is reported and returned, and changes nothing. */
  function editDetector(edited: Detector): string | undefined {
    const { event } = get();
    if (!event) return undefined;
    try {
      const detector = checkDetector('The edit', detectorJson(edited));
      if (detector.layers.length && detector.layers.every(({ isPassive }) => isPassive))
        throw new InputError('The edit: no layer would record hits');
      adoptDetector(event, detector);
      return undefined;
    } catch (error) {
      const place = (_: string, index: string): string => `${edited.layers[Number(index)].name}, `;
      const text = messageOf(error)
        .replace('not a detector: ', '')
        .replace(/layers\.(\d+)(\.|: )/, place);
      notify('error', text);
      return text;
    }
  }

  function resetDetector(): void {
    const { event } = get();
    if (event && (event.whole ?? event).source) adoptDetector(event, undefined);
  }

  function stepHistory(from: 'past' | 'future', to: 'past' | 'future'): void {
    const { event, editHistory: history, edits } = get();
    if (!event || history?.key !== geometryKeyOf(event) || !history[from].length) return;
    set({
      editHistory: { ...history, [from]: history[from].slice(0, -1), [to]: [...history[to], edits[history.key]] },
    });
    apply(event, history[from].at(-1));
  }

  function simulateInDetector(): Promise<void> {
    const { name, detector, samples } = experimentOf(get());
    return openSample({ experiment: name, recipe: get().event?.recipe ?? samples[0], detector });
  }

  async function applyRemedy(remedy: Remedy): Promise<void> {
    const { detector } = experimentOf(get());
    if (remedy.kind === 'values') changeCuts(remedy.values);
    else if (remedy.kind === 'field') editDetector(withField(detector, remedy.field));
    else if (remedy.kind === 'resolution') editDetector(withResolutionScaled(detector, remedy.factor, remedy.layer));
    else if (remedy.kind === 'alignment') actions.setTab('align');
    else if (remedy.kind === 'detector') set({ isEditingDetector: true });
    else {
      const { askAboutColumns, answerQuestion } = fileActions(core, actions);
      await askAboutColumns();
      await answerQuestion({ ...get().question?.choice, lengthUnit: remedy.unit });
    }
  }

  return {
    adoptDetector,
    editDetector,
    undoEdit: () => stepHistory('past', 'future'),
    redoEdit: () => stepHistory('future', 'past'),
    resetDetector,
    simulateInDetector,
    applyRemedy,
  };
}
