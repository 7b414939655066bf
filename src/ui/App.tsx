import { type DragEvent, lazy, type ReactNode, Suspense, useEffect, useState } from 'react';
import { createRoot } from 'react-dom/client';
import { Group, Panel, Separator } from 'react-resizable-panels';
import { useActions, useSagitta, WorkbenchContext } from '../scene/use-store.ts';
import type { Workbench } from '../store/workbench.ts';
import { AnswerPanel } from './answer/AnswerPanel.tsx';
import { Centre } from './centre/Centre.tsx';
import { ChainPanel } from './chain/ChainPanel.tsx';
import { Footer } from './Footer.tsx';
import { droppedFiles } from './files/dropped.ts';
import { Header } from './Header.tsx';
import { Presenter, PresenterButtons } from './teach/Presenter.tsx';

const LessonPanel = lazy(() => import('./teach/LessonPanel.tsx'));
const TableDialog = lazy(() => import('./files/TableDialog.tsx'));

function App(): ReactNode {
  const { redo, undo, setMode, openFiles, setDragging } = useActions();
  const theme = useSagitta((state) => state.theme);
  const status = useSagitta((state) =>
    state.loading ||
    state.simulating ||
    state.running ||
    state.preview ||
    state.lesson?.isReady === false ||
    !state.event
      ? 'working'
      : state.isIdle && !state.job
        ? 'idle'
        : 'explaining',
  );
  const isPlain = useSagitta(({ gpu, isWarm }) => !!gpu?.isSoftware && !isWarm);
  const isAsking = useSagitta((state) => !!state.question);
  const mode = useSagitta((state) => state.mode);
  const lesson = useSagitta((state) => state.lesson);
  const isBare = useSagitta((state) => state.mode === 'embed' && !state.sliders?.length);
  const isWorking = mode === 'work';
  const hasAnswer = isWorking || !!lesson;
  const layout = lesson ? 'lesson' : mode;
  const left = lesson ? <LessonPanel lesson={lesson} /> : isWorking ? <ChainPanel /> : !isBare && <Presenter />;
  const [isDropping, setDropping] = useState(false);
  useEffect(() => {
    document.documentElement.dataset.theme = theme;
  }, [theme]);
  useEffect(() => {
    function onKey(event: KeyboardEvent): void {
      const isTyping = (event.target as HTMLInputElement).type?.startsWith('text');
      const isTaken = event.defaultPrevented || isTyping;
      if (event.key === 'Escape' && mode === 'present' && !isTaken) setMode('work');
      // A text box has its own undo.
      if (!(event.ctrlKey || event.metaKey) || isTyping) return;
      const key = event.key.toLowerCase();
      if (key !== 'z' && key !== 'y') return;
      event.preventDefault();
      (key === 'y' || event.shiftKey ? redo : undo)();
    }
    addEventListener('keydown', onKey);
    return () => removeEventListener('keydown', onKey);
  }, [mode, setMode, undo, redo]);
  useEffect(() => {
    const onPointer = ({ type, target }: Event): void =>
      setDragging(type === 'pointerdown' && (target as HTMLInputElement).type === 'range');
    const listening = new AbortController();
    for (const type of ['pointerdown', 'pointerup', 'pointercancel', 'contextmenu', 'blur'])
      addEventListener(type, onPointer, listening);
    return () => listening.abort();
  }, [setDragging]);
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
      data-mode={mode}
      data-layout={layout}
      data-plain={isPlain}
      onDragOver={onDrag}
      onDragLeave={onDrag}
      onDrop={onDrag}
    >
      {isWorking && <Header />}
      <main>
        <Group className="columns" data-columns={1 + Number(!!left) + Number(hasAnswer)}>
          {left && (
            <Panel
              id={`left-${layout}`}
              key={`left-${layout}`}
              defaultSize={isWorking && !lesson ? 300 : '25%'}
              minSize={240}
              maxSize="45%"
              collapsible
            >
              <Suspense>{left}</Suspense>
            </Panel>
          )}
          {left && <Separator className="separator" aria-label="Width of the chain" />}
          <Panel id="centre" key="centre" minSize={200}>
            <Centre>{!isWorking && <PresenterButtons />}</Centre>
          </Panel>
          {hasAnswer && <Separator className="separator" aria-label="Width of the answer" />}
          {hasAnswer && (
            <Panel id="answer" defaultSize={340} minSize={300} maxSize={720} collapsible>
              <AnswerPanel />
            </Panel>
          )}
        </Group>
      </main>
      {isWorking && <Footer />}
      {isDropping && (
        <div className="drop-hint">Drop events, truth, another tracker's result, a detector, a preset or a lesson</div>
      )}
      {isAsking && (
        <Suspense>
          <TableDialog />
        </Suspense>
      )}
    </div>
  );
}

export function showApp(root: HTMLElement, workbench: Workbench): void {
  createRoot(root).render(
    <WorkbenchContext value={workbench}>
      <App />
    </WorkbenchContext>,
  );
}
