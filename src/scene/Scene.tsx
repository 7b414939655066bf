import { Canvas } from '@react-three/fiber';
import { type ReactNode, useMemo } from 'react';
import { WebGPURenderer } from 'three/webgpu';
import { useShallow } from 'zustand/react/shallow';
import { hoverLayer, selectionLayer } from '../display/highlights.ts';
import { PALETTES } from '../display/palette.ts';
import { FIELD_OF_VIEW } from '../display/projection.ts';
import { subjectOf } from '../store/selection.ts';
import { get } from '../store/state.ts';
import { CameraRig } from './CameraRig.tsx';
import { StrokeLayer } from './StrokeLayer.tsx';
import { offerSnapshots } from './snapshot.ts';
import { useSagitta } from './use-store.ts';

const CAMERA = { fov: FIELD_OF_VIEW, near: 0.01, far: 1e6 };

function Layers(): ReactNode {
  const [drawn, hover, theme] = useSagitta(useShallow((state) => [state.drawn, state.hover, state.theme] as const));
  const inputs = useSagitta(
    useShallow(({ selection, story, outcome, event, display }) => ({
      selection,
      story,
      outcome,
      event,
      display,
      theme,
    })),
  );
  const selected = useMemo(
    () => inputs.event && selectionLayer(subjectOf({ ...get(), ...inputs }, inputs.event), inputs.selection),
    [inputs],
  );
  const hovered = useMemo(() => hover && hoverLayer(hover, PALETTES[theme].highlight), [hover, theme]);
  return [...drawn, selected, hovered].map(
    (layer, order) => layer && <StrokeLayer key={layer.name} layer={layer} order={order} />,
  );
}

/** Draws on the device that reconstructs, or through WebGL where there is none. Nothing is drawn while one is awaited. */
export default function Scene(): ReactNode {
  const [gpu, status] = useSagitta(useShallow((state) => [state.gpu, state.gpuStatus] as const));
  if (status !== 'ready' && status !== 'absent') return null;
  const createRenderer = ({ canvas }: { canvas: unknown }): Promise<WebGPURenderer> =>
    new WebGPURenderer({
      canvas: canvas as HTMLCanvasElement,
      device: gpu?.device,
      forceWebGL: !gpu,
      antialias: false,
      alpha: false,
      depth: false,
    }).init();
  return (
    <Canvas
      key={status}
      gl={createRenderer}
      frameloop="demand"
      dpr={gpu?.isSoftware ? 1 : [1, 2]}
      camera={CAMERA}
      onCreated={offerSnapshots}
      linear
      flat
    >
      <CameraRig />
      <Layers />
    </Canvas>
  );
}
