import './detector/detector.css';
import { Redo2, Undo2, X } from 'lucide-react';
import { type KeyboardEvent, type ReactNode, useMemo, useState } from 'react';
import { useShallow } from 'zustand/react/shallow';
import { type LayerResiduals, residualsOf } from '../../analysis/calibration/index.ts';
import { isFitted } from '../../engine/result.ts';
import { counted } from '../../event/counts.ts';
import { type Detector, type Layer, withField } from '../../event/detector.ts';
import { messageOf } from '../../event/errors.ts';
import { addLayer, type LayerEdit } from '../../event/layer-edits.ts';
import { canMoveHits } from '../../event/moving.ts';
import type { Vector } from '../../event/units.ts';
import { writeDetectorFor } from '../../formats/detector-file.ts';
import { useActions, useLazyActions, useSagitta } from '../../scene/use-store.ts';
import { calibrationActions, canCalibrate } from '../../store/calibration.ts';
import { detectorActions } from '../../store/detector.ts';
import { geometryKeyOf, type OpenEvent } from '../../store/events.ts';
import { fileActions } from '../../store/files.ts';
import { entryOf, experimentOf } from '../../store/state.ts';
import { download } from '../common/download.ts';
import { percent } from '../common/format.ts';
import { Button, IconButton, Progress } from '../common/widgets.tsx';
import { Numbers, partsOf } from './detector/fields.tsx';
import { LayerForm } from './detector/LayerForm.tsx';
import { LayerTable } from './detector/LayerTable.tsx';
import { verdictOf } from './detector/pulls.ts';
import { Residuals } from './detector/Residuals.tsx';
import { RzView } from './detector/RzView.tsx';

/** Of all the events that the detector was calibrated on, until it is edited, and otherwise of the open one. */
function useResiduals(detector: Detector): { residuals?: LayerResiduals[]; from: string } {
  const [outcome, calibration] = useSagitta(useShallow((state) => [state.outcome, state.calibration] as const));
  return useMemo(
    () =>
      calibration?.detector === detector && calibration.events > 1
        ? { residuals: calibration.layers, from: `the ${calibration.events} calibrated events` }
        : { residuals: outcome && residualsOf(outcome.event, outcome.result), from: 'this event' },
    [outcome, calibration, detector],
  );
}

/** The editor covers the figures and the progress of a job, so it repeats them. */
function Status({ fault }: { fault?: string }): ReactNode {
  const [job, outcome, failure] = useSagitta(useShallow((state) => [state.job, state.outcome, state.failure] as const));
  if (job)
    return (
      <Progress {...job}>
        <Button onClick={job.cancel}>Cancel</Button>
      </Progress>
    );
  if (fault ?? failure) return <p className="doubt">{fault ?? failure}</p>;
  if (!outcome)
    return <p className="summary">Lengths are in mm. An edit changes what reconstruction assumes, and not the hits.</p>;
  const { event, result, quality, warnings } = outcome;
  const tracks = result.tracks.filter(isFitted);
  const [placed, unused] = [tracks.reduce((sum, { hits }) => sum + hits.length, 0), (event.unused?.length ?? 0) / 3];
  const parts = [
    `${counted(tracks.length, 'tracks')} hold ${percent(placed / (event.measurements.hits.count || 1))} of this event's hits`,
    unused > 0 && `${counted(unused, 'hits')} on no layer`,
    quality && `efficiency ${percent(quality.efficiency)}, fakes ${percent(quality.fakeRate)}`,
    warnings.length > 0 && counted(warnings.length, 'warnings'),
  ];
  return <p className="summary">{parts.filter(Boolean).join('; ')}. Lengths are in mm.</p>;
}

function Toolbar({ event }: { event: OpenEvent }): ReactNode {
  const { undoEdit, redoEdit, resetDetector, simulateInDetector } = useLazyActions(detectorActions);
  const { setEditingDetector } = useActions();
  const { calibrate } = useLazyActions(calibrationActions);
  const { askAboutColumns } = useLazyActions(fileActions);
  const { detector, title } = useSagitta(experimentOf);
  const history = useSagitta((state) => state.editHistory);
  const [isFromFile, isFree] = useSagitta(useShallow((state) => [!!entryOf(state)?.files, !!state.gpu && !state.job]));
  const { past = [], future = [] } = history?.key === geometryKeyOf(event) ? history : {};
  const hasLayers = detector.layers.some(({ isPassive }) => !isPassive);
  return (
    <div className="row wrapping">
      <h2>{title}</h2>
      {detector.isFound && <span className="muted">as found from the hits, and not calibrated</span>}
      <span className="spacer" />
      <IconButton icon={Undo2} label="Undo the last edit" disabled={!past.length} onClick={undoEdit} />
      <IconButton icon={Redo2} label="Redo the edit" disabled={!future.length} onClick={redoEdit} />
      <Button disabled={!(event.whole ?? event).source} onClick={resetDetector}>
        Undo the edits
      </Button>
      {isFromFile && <Button onClick={askAboutColumns}>Columns and units…</Button>}
      <Button disabled={!hasLayers} onClick={simulateInDetector}>
        Simulate in it
      </Button>
      {canCalibrate(event) && (
        <Button
          disabled={!isFree}
          onClick={() => calibrate()}
          title="Measures resolutions, shifts, material and the luminous region from the tracks of the open events"
        >
          Calibrate
        </Button>
      )}
      <Button
        className="primary"
        disabled={!hasLayers}
        onClick={() => download('detector.json', writeDetectorFor(event, detector), 'application/json')}
      >
        Save as JSON
      </Button>
      <IconButton icon={X} label="Close" onClick={() => setEditingDetector(false)} />
    </div>
  );
}

function Editor({ event }: { event: OpenEvent }): ReactNode {
  const { editDetector, undoEdit, redoEdit } = useLazyActions(detectorActions);
  const { detector, chainFor } = useSagitta(experimentOf);
  const { residuals, from } = useResiduals(detector);
  // Edits reorder the layers, so the name decides. An undo may take it away, and the place then does.
  const [pick, setPick] = useState({ name: '', index: detector.layers.findIndex(({ isPassive }) => !isPassive) });
  // A refusal is shown until the detector next changes.
  const [refusal, setRefusal] = useState<{ of: Detector; text?: string }>();
  const { layers, field, beamSpot } = detector;
  const verdicts = useMemo(() => layers.map((_, index) => verdictOf(residuals?.[index])), [layers, residuals]);
  const named = layers.findIndex((layer) => layer.name === pick.name);
  const picked = named < 0 ? Math.min(Math.max(0, pick.index), layers.length - 1) : named;
  // A built-in chain names its layers, and a chamber's rows are laid out by theirs.
  const canMove = !!chainFor && canMoveHits(event.source ?? event) && !layers.some(({ pads }) => pads);

  const onPick = (index: number): void => setPick({ name: layers[index].name, index });
  const change = (edited: Detector): void => setRefusal({ of: detector, text: editDetector(edited) });
  const changeLayers = (edited: Layer[]): void => change({ ...detector, layers: edited });
  const changeLayer = (changes: Partial<Layer>): void => {
    onPick(picked);
    changeLayers(layers.with(picked, { ...layers[picked], ...changes }));
  };
  const onEdit = (edit: () => LayerEdit): void => {
    try {
      const made = edit();
      changeLayers(made.layers);
      setPick({ name: made.name, index: picked });
    } catch (error) {
      setRefusal({ of: detector, text: messageOf(error) });
    }
  };
  const add = (shape: 'cylinder' | 'disc') => (): void => {
    const { unused = [] } = event;
    const points = Array.from({ length: unused.length / 3 }, (_, i) => [...unused.slice(3 * i, 3 * i + 3)] as Vector);
    onEdit(() => addLayer(layers, shape, points));
  };
  /** Here the keys undo edits to the detector, and not to the cuts. A text box has its own undo. */
  const onKeyDown = (pressed: KeyboardEvent): void => {
    const key = pressed.key.toLowerCase();
    if (!(pressed.ctrlKey || pressed.metaKey) || (key !== 'z' && key !== 'y')) return;
    if ((pressed.target as HTMLInputElement).type === 'text') return;
    pressed.preventDefault();
    pressed.stopPropagation();
    (key === 'y' || pressed.shiftKey ? redoEdit : undoEdit)();
  };

  return (
    // biome-ignore lint/a11y/noStaticElementInteractions: the keys are a shortcut for the toolbar's buttons.
    <div className="detector-editor" tabIndex={-1} onKeyDown={onKeyDown}>
      <Toolbar event={event} />
      <div className="row status">
        <Status fault={refusal?.of === detector ? refusal.text : undefined} />
      </div>
      {picked >= 0 && (
        <div className="overview">
          <RzView {...{ event, detector, verdicts, picked, onPick }} onResize={canMove ? changeLayer : undefined} />
          <LayerTable
            {...{ layers, residuals, picked, onPick }}
            hits={event.measurements.hits}
            onChange={changeLayers}
          />
        </div>
      )}
      <div className="details">
        {picked >= 0 && (
          <section aria-label="The picked layer">
            <div className="row">
              <h3 className="spacer">{layers[picked].name}</h3>
              {canMove && <Button onClick={add('cylinder')}>Add a cylinder</Button>}
              {canMove && <Button onClick={add('disc')}>Add a disc</Button>}
            </div>
            <LayerForm {...{ event, layers, picked, canMove, onEdit }} onChange={changeLayer} />
            <Residuals layer={layers[picked]} own={residuals?.[picked]} from={from} />
          </section>
        )}
        <section aria-label="Field and beam spot">
          <div>
            <Numbers
              title="Field (T)"
              values={{ 'Field in tesla': field.strength }}
              onChange={([tesla]) => change(withField(detector, tesla))}
            />
            <Numbers
              title="Beam spot at x, y, z"
              values={partsOf('Beam spot at', beamSpot.position)}
              onChange={(position) => change({ ...detector, beamSpot: { ...beamSpot, position: position as Vector } })}
            />
            <Numbers
              title="Its size, σ in x, y, z"
              values={partsOf('Beam size in', beamSpot.size)}
              onChange={(size) => change({ ...detector, beamSpot: { ...beamSpot, size: size as Vector } })}
            />
          </div>
        </section>
      </div>
    </div>
  );
}

export default function DetectorEditor(): ReactNode {
  const event = useSagitta((state) => state.event);
  return event && <Editor event={event} />;
}
