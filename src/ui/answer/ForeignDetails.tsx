import type { ReactNode } from 'react';
import type { ForeignRef } from '../../display/strokes.ts';
import { counted } from '../../event/counts.ts';
import { ptOf, sigmaOf } from '../../event/event.ts';
import type { ForeignTrack, ForeignVertex } from '../../event/foreign.ts';
import { etaOf } from '../../event/units.ts';
import { figures, withError } from '../common/format.ts';
import { Facts } from '../common/widgets.tsx';
import { RefList } from './names.tsx';

function vertexRows({ position, isPrimary }: ForeignVertex): Record<string, ReactNode> {
  return {
    Kind: isPrimary !== undefined && (isPrimary ? 'primary' : 'not primary'),
    'x, y, z': `${position.map((value) => figures(value, 6)).join(', ')} mm`,
  };
}

function trackRows({ perigee, path, hitIds }: ForeignTrack, hits: number[]): Record<string, ReactNode> {
  const lacked = (hitIds?.length ?? 0) - hits.length;
  return {
    pT: perigee?.qop ? `${figures(ptOf(perigee), 4)} GeV, charge ${perigee.qop > 0 ? '+' : '−'}` : 'not known',
    ...(perigee && {
      η: figures(etaOf(perigee.theta), 4),
      φ: withError(perigee.phi, sigmaOf(perigee, 'phi')),
      d0: `${withError(perigee.d0, sigmaOf(perigee, 'd0'))} mm`,
      z0: `${withError(perigee.z0, sigmaOf(perigee, 'z0'))} mm`,
      'χ² / ndf': !!perigee.ndf && `${figures(perigee.chi2 ?? Number.NaN)} / ${perigee.ndf}`,
    }),
    Path: !!path && `${counted(path.length, 'points')}, drawn as given`,
    [counted(hits.length, 'hits')]: hits.length > 0 && <RefList kind="hit" indices={hits} />,
    'Hits not in use here': lacked > 0 && lacked,
  };
}

export default function ForeignDetails({ of: { collection, item, hits } }: { of: ForeignRef }): ReactNode {
  const { values = [] } = item;
  return (
    <>
      <Facts rows={{ Collection: collection, ...('position' in item ? vertexRows(item) : trackRows(item, hits)) }} />
      {values.length > 0 && <h4>As the file gives them</h4>}
      {values.length > 0 && (
        <Facts
          rows={Object.fromEntries(
            values.map(([name, value]) => [
              name,
              typeof value === 'string' || Number.isInteger(value) ? value : figures(value, 6),
            ]),
          )}
        />
      )}
    </>
  );
}
