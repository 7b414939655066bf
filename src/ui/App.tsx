import { type DragEvent, lazy, type ReactNode, Suspense, useEffect, useState } from 'react';
import { createRoot } from 'react-dom/client';
import { Group, Panel, Separator } from 'react-resizable-panels';
import { useSagitta } from '../scene/use-store.ts';
import { redo, undo } from '../store/cuts.ts';
import { openFiles } from '../store/files.ts';
import { AnswerPanel } from './answer/AnswerPanel.tsx';
import { Centre } from './centre/Centre.tsx';
import { ChainPanel } from './chain/ChainPanel.tsx';
import { Footer } from './Footer.tsx';
import { droppedFiles } from './files/dropped.ts';
import { Header } from './Header.tsx';

const TableDialog = lazy(() => import('./files/TableDialog.tsx'));

function onKey(event: KeyboardEvent): void {
  // A text box has its own undo.
  if (!(event.ctrlKey || event.metaKey) || (event.target as HTMLInputElement).type === 'text') return;
  const key = event.key.toLowerCase();
  if (key !== 'z' && key !== 'y') return;
  event.preventDefault();
  (key === 'y' || event.shiftKey ? redo : undo)();
}

function App(): ReactNode {
  const theme = useSagitta((state) => state.theme);
  const status = useSagitta((state) =>
    state.loading || state.running || !state.event ? 'working' : state.isIdle && !state.job ? 'idle' : 'explaining',
  );
  const isPlain = useSagitta(({ gpu, isWarm }) => !!gpu?.isSoftware && !isWarm);
  const isAsking = useSagitta((state) => !!state.question);
  const [isDropping, setDropping] = useState(false);
  useEffect(() => {
    document.documentElement.dataset.theme = theme;
  }, [theme]);
  useEffect(() => {
    addEventListener('keydown', onKey);
    return () => removeEventListener('keydown', onKey);
  }, []);
  const onDrag = (event: DragEvent): void => {
    if (!event.dataTransfer.types.includes('Files')) return;
    event.preventDefault();
    setDropping(event.type === 'dragover');
    if (event.type === 'drop') void droppedFiles(event.dataTransfer).then((files) => openFiles(files));
  };
  return (
    // biome-ignore lint/a11y/noStaticElementInteractions: dropping is a shortcut for the Open button.
    <div
      className="app"
      data-status={status}
      data-plain={isPlain}
      onDragOver={onDrag}
      onDragLeave={onDrag}
      onDrop={onDrag}
    >
      <Header />
      <main>
        <Group>
          <Panel defaultSize={300} minSize={240} maxSize={520} collapsible>
            <ChainPanel />
          </Panel>
          <Separator className="separator" aria-label="Width of the chain" />
          <Panel minSize={320}>
            <Centre />
          </Panel>
          <Separator className="separator" aria-label="Width of the answer" />
          <Panel defaultSize={340} minSize={300} maxSize={720} collapsible>
            <AnswerPanel />
          </Panel>
        </Group>
      </main>
      <Footer />
      {isDropping && <div className="drop-hint">Drop events, truth, a detector or a preset</div>}
      {isAsking && (
        <Suspense>
          <TableDialog />
        </Suspense>
      )}
    </div>
  );
}

export function showApp(root: HTMLElement): void {
  createRoot(root).render(<App />);
}
