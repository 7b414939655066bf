import type { ReactNode } from 'react';
import { useSagitta } from '../../scene/use-store.ts';

function adviceFor(agent: string): string {
  if (!isSecureContext)
    return 'Browsers offer WebGPU only to pages on https or localhost: open Sagitta from one of those.';
  if (/iPhone|iPad/.test(agent))
    return 'Update to iOS 26 or later. Before that, turn on WebGPU in Settings › Safari › Advanced › Feature Flags.';
  if (/Firefox\//.test(agent)) return 'In Firefox, open about:config, set dom.webgpu.enabled to true, and restart it.';
  if (!/Chrome\//.test(agent))
    return 'In Safari, update to version 26 or later, or turn on WebGPU in Settings › Feature Flags.';
  const [name, scheme] = /Edg\//.test(agent) ? ['Edge', 'edge'] : ['Chrome', 'chrome'];
  const vulkan = /Linux/.test(agent) && !/Android/.test(agent) ? ` and ${scheme}://flags/#enable-vulkan` : '';
  return `In ${name}, turn on graphics acceleration in ${scheme}://settings/system, enable ${scheme}://flags/#enable-unsafe-webgpu${vulkan}, and restart it.`;
}

export function NoWebGpu(): ReactNode {
  const isRead = useSagitta((state) => !!state.outcome);
  if (isRead) return null;
  return (
    <p className="notice" role="status">
      <span>
        <strong>Reconstruction needs WebGPU, which is off in this browser.</strong> You are seeing the hits and the true
        particles. {adviceFor(navigator.userAgent)}
      </span>
    </p>
  );
}
