import { ExternalLink, Maximize, Pencil, X } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { useActions, useSagitta } from '../../scene/use-store.ts';
import { PILEUP } from '../../store/controls.ts';
import { experimentOf, valuesOf } from '../../store/state.ts';
import { Rates } from '../answer/Figures.tsx';
import { Heat } from '../answer/Heat.tsx';
import { firstCutsOf, ParameterPicker } from '../answer/ParameterPicker.tsx';
import { KeyedControls } from '../common/KeyedControl.tsx';
import { IconButton } from '../common/widgets.tsx';
import { ThemeButton } from '../Header.tsx';

/** The result, and only the chosen sliders. */
export function Presenter(): ReactNode {
  const { setSliders } = useActions();
  const experiment = useSagitta(experimentOf);
  const { title } = experiment;
  const isSimulated = useSagitta((state) => !!state.event?.recipe);
  const values = useSagitta(valuesOf);
  const usual = [
    ...(isSimulated ? [PILEUP] : []),
    ...firstCutsOf(experiment, values, ['links.minPt', 'finding.maxChi2']),
  ];
  const sliders = useSagitta((state) => state.sliders) ?? usual;
  const isEmbedded = useSagitta((state) => state.mode === 'embed');
  const [isChoosing, setChoosing] = useState(false);
  const without = (key: string): string[] => sliders.filter((other) => other !== key);
  return (
    <section className="panel side" aria-label="The presentation">
      <div className="panel-head">
        <h2 className="spacer">{title}</h2>
        {!isEmbedded && (
          <IconButton
            icon={Pencil}
            label="Choose the sliders"
            aria-pressed={isChoosing}
            onClick={() => setChoosing(!isChoosing)}
          />
        )}
      </div>
      <div className="figures">
        <Rates />
      </div>
      <div className="scroll cards">
        {isChoosing && (
          <ParameterPicker
            isAny
            label="Add a slider"
            none="Add a slider…"
            value=""
            onChange={(key) => setSliders([...without(key), key])}
          />
        )}
        <KeyedControls
          names={sliders}
          after={(key) =>
            isChoosing && <IconButton icon={X} label={`Remove ${key}`} onClick={() => setSliders(without(key))} />
          }
        />
        <Heat />
      </div>
    </section>
  );
}

/** In place of the header. */
export function PresenterButtons(): ReactNode {
  const { currentLink, setMode } = useActions();
  const isEmbedded = useSagitta((state) => state.mode === 'embed');
  const toggleFullScreen = (): Promise<void> =>
    document.fullscreenElement ? document.exitFullscreen() : document.documentElement.requestFullscreen();
  return (
    <>
      {!isEmbedded && <ThemeButton />}
      {document.fullscreenEnabled && <IconButton icon={Maximize} label="Full screen" onClick={toggleFullScreen} />}
      {isEmbedded ? (
        <IconButton
          icon={ExternalLink}
          label="Open in Sagitta"
          onClick={() => open(currentLink('work'), '_blank', 'noopener')}
        />
      ) : (
        <IconButton icon={X} label="End the presentation" onClick={() => setMode('work')} />
      )}
    </>
  );
}
