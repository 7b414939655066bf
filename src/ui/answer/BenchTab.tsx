import type { ReactNode } from 'react';

export function BenchTab(): ReactNode {
  return null;
}
