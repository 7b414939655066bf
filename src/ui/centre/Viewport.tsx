import { X } from 'lucide-react';
import {
  Component,
  type KeyboardEvent,
  lazy,
  type MouseEvent,
  type ReactNode,
  Suspense,
  useEffect,
  useRef,
} from 'react';
import { useShallow } from 'zustand/react/shallow';
import { messageOf } from '../../event/errors.ts';
import { useActions, useSagitta } from '../../scene/use-store.ts';
import { describeRef } from '../answer/names.tsx';
import { IconButton, Progress } from '../common/widgets.tsx';
import { Legend, ScaleBar } from './Legend.tsx';
import { NoWebGpu } from './NoWebGpu.tsx';
import { PlayButton } from './WalkBar.tsx';

// Fetched at once, but apart, so that reconstruction starts without waiting for three.
const loadingScene = import('../../scene/Scene.tsx');
const Scene = lazy(() => loadingScene);
const RoiNotice = lazy(() => import('../roi/RoiNotice.tsx'));

const HOVER_MS = 40;
/** A pointer that moved further than this between press and release was dragging. */
const CLICK_PIXELS = 4;

/** If the browser can draw by neither WebGPU nor WebGL, the rest of the page still works. */
class Guard extends Component<{ children: ReactNode; onError: (text: string) => void }, { hasFailed: boolean }> {
  override state = { hasFailed: false };

  static getDerivedStateFromError(): { hasFailed: boolean } {
    return { hasFailed: true };
  }

  override componentDidCatch(error: unknown): void {
    this.props.onError(`The event cannot be drawn: ${messageOf(error)}`);
  }

  override render(): ReactNode {
    return this.state.hasFailed ? null : this.props.children;
  }
}

function Messages(): ReactNode {
  const { dismiss } = useActions();
  const [loading, running, notices, failure, status] = useSagitta(
    useShallow((s) => [s.loading, s.running, s.notices, s.failure, s.gpuStatus] as const),
  );
  const activity = loading ?? running;
  const isPart = useSagitta(({ roi, preview }) => !!(roi ?? preview));
  return (
    <div className="messages">
      <Suspense>{isPart && <RoiNotice />}</Suspense>
      {status === 'absent' && <NoWebGpu />}
      {status === 'lost' && (
        <p className="notice" role="status">
          The GPU was reset. Recovering…
        </p>
      )}
      {failure && (
        <p className="notice error" role="alert">
          No result: {failure}.
        </p>
      )}
      {notices.map(({ id, kind, text }) => (
        <div key={id} className={`notice ${kind}`} role={kind === 'error' ? 'alert' : 'status'}>
          <span>{text}</span>
          <IconButton icon={X} label="Dismiss" onClick={() => dismiss(id)} />
        </div>
      ))}
      {activity && (
        <div className="notice delayed">
          <Progress {...activity} />
        </div>
      )}
    </div>
  );
}

export function Viewport(): ReactNode {
  const { notify, select, flyToSelection, flyToPreset, nudgeCamera, pickAt, setHover, setViewport } = useActions();
  const surface = useRef<HTMLDivElement>(null);
  const tip = useRef<HTMLDivElement>(null);
  const pointer = useRef({
    pressed: [0, 0],
    isFinger: false,
    timer: undefined as ReturnType<typeof setTimeout> | undefined,
  });
  const [width, hasSelection] = useSagitta(useShallow((s) => [s.viewport.width, !!s.selection.length] as const));
  const hovered = useSagitta((state) => state.hover && describeRef(state, state.hover.ref));
  useEffect(() => {
    const observer = new ResizeObserver(
      ([{ contentRect }]) => contentRect.height && setViewport(contentRect.width, contentRect.height),
    );
    observer.observe(surface.current as HTMLDivElement);
    return () => observer.disconnect();
  }, [setViewport]);

  const placeOf = ({ clientX, clientY }: MouseEvent): [number, number] => {
    const { left, top } = (surface.current as HTMLDivElement).getBoundingClientRect();
    return [clientX - left, clientY - top];
  };
  const onMove = (event: MouseEvent): void => {
    const [x, y] = placeOf(event);
    const isIdle = !event.buttons && event.type === 'pointermove';
    clearTimeout(pointer.current.timer);
    pointer.current.timer = setTimeout(() => {
      setHover(isIdle ? pickAt(x, y) : undefined);
      const isRight = x > width / 2;
      if (tip.current) tip.current.style.translate = `calc(${x}px + ${isRight ? '-100% - ' : ''}12px) ${y + 14}px`;
    }, HOVER_MS);
  };
  const onClick = (event: MouseEvent): void => {
    const [[x, y], [fromX, fromY]] = [placeOf(event), pointer.current.pressed];
    const { isFinger } = pointer.current;
    if (event.detail > 1) flyToSelection();
    else if (Math.hypot(x - fromX, y - fromY) <= CLICK_PIXELS * (isFinger ? 3 : 1))
      select(pickAt(x, y, isFinger)?.ref, event.shiftKey || event.ctrlKey || event.metaKey);
  };
  const keys: Record<string, () => void> = {
    ArrowLeft: () => nudgeCamera(-1, 0, 0),
    ArrowRight: () => nudgeCamera(1, 0, 0),
    ArrowUp: () => nudgeCamera(0, 1, 0),
    ArrowDown: () => nudgeCamera(0, -1, 0),
    '+': () => nudgeCamera(0, 0, 1),
    '=': () => nudgeCamera(0, 0, 1),
    '-': () => nudgeCamera(0, 0, -1),
    Home: () => flyToPreset('whole'),
    f: flyToSelection,
    Escape: () => select(undefined),
  };
  const onKeyDown = (event: KeyboardEvent): void => {
    // With nothing selected, Escape is left to end a presentation.
    if (event.key === 'Escape' && !hasSelection) return;
    if (!Object.hasOwn(keys, event.key) || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    keys[event.key]();
  };

  return (
    <div className="viewport">
      <div
        ref={surface}
        className="surface"
        role="application"
        aria-label="Event display. Arrow keys move, plus and minus zoom, F flies to the selection, Home shows everything. The tables select by keyboard."
        // biome-ignore lint/a11y/noNoninteractiveTabindex: an application region takes the keys itself.
        tabIndex={0}
        data-hovering={!!hovered}
        onPointerDown={(event) =>
          Object.assign(pointer.current, { pressed: placeOf(event), isFinger: event.pointerType === 'touch' })
        }
        onPointerMove={onMove}
        onPointerLeave={onMove}
        onClick={onClick}
        onKeyDown={onKeyDown}
      >
        <Guard onError={(text) => notify('error', text)}>
          <Suspense>
            <Scene />
          </Suspense>
        </Guard>
      </div>
      <div ref={tip} className="tip" hidden={!hovered}>
        {hovered}
      </div>
      <PlayButton />
      <Legend />
      <ScaleBar />
      <Messages />
    </div>
  );
}
