// biome-ignore-all lint/a11y/useFocusableInteractive: the table keeps the focus, and moves the selection by arrow keys.
// biome-ignore-all lint/a11y/noNoninteractiveElementToInteractiveRole: a table whose rows can be selected is a grid.

import { useVirtualizer } from '@tanstack/react-virtual';
import { type KeyboardEvent, type ReactNode, useEffect, useMemo, useRef, useState } from 'react';
import { count } from '../../event/counts.ts';
import { figures } from '../common/format.ts';

export interface Column {
  title: string;
  /** Of the object with this index. */
  value: (index: number) => number | string;
  digits?: number;
  isWide?: boolean;
}

interface Props {
  label: string;
  /** The objects' indices. */
  rows: number[];
  columns: Column[];
  selected: number[];
  onSelect: (index: number, isAdded: boolean) => void;
}

const ROW_HEIGHT = 24;
const MOVES: Record<string, number> = { ArrowDown: 1, ArrowUp: -1, PageDown: 10, PageUp: -10, Home: -1e9, End: 1e9 };

function sorted(rows: number[], column: Column | undefined, sense: number): number[] {
  if (!column) return rows;
  const keyed = rows.map((index) => ({ index, key: column.value(index) }));
  const isBlank = (key: number | string): number => Number(key === '' || Number.isNaN(key));
  keyed.sort((a, b) => isBlank(a.key) - isBlank(b.key) || (a.key < b.key ? -sense : a.key > b.key ? sense : 0));
  return keyed.map(({ index }) => index);
}

function show({ value, digits }: Column, index: number): string {
  const cell = value(index);
  return typeof cell === 'string' ? cell : digits ? figures(cell, digits) : count(cell).replaceAll(',', '');
}

export function VirtualTable({ label, rows, columns, selected, onSelect }: Props): ReactNode {
  const scroller = useRef<HTMLTableElement>(null);
  const [sort, setSort] = useState({ title: '', sense: 1 });
  const order = useMemo(
    () =>
      sorted(
        rows,
        columns.find(({ title }) => title === sort.title),
        sort.sense,
      ),
    [rows, columns, sort],
  );
  const virtual = useVirtualizer({
    count: order.length,
    getScrollElement: () => scroller.current,
    estimateSize: () => ROW_HEIGHT,
    overscan: 6,
    scrollPaddingEnd: ROW_HEIGHT + 4,
  });
  const last = selected.at(-1);
  const place = useMemo(() => (last === undefined ? -1 : order.indexOf(last)), [order, last]);
  useEffect(() => {
    if (place >= 0) virtual.scrollToIndex(place);
  }, [place, virtual]);
  const onKeyDown = (event: KeyboardEvent): void => {
    if (!Object.hasOwn(MOVES, event.key) || !order.length) return;
    event.preventDefault();
    onSelect(order[Math.max(0, Math.min(order.length - 1, place + MOVES[event.key]))], event.shiftKey);
  };
  const gridTemplateColumns = columns
    .map(({ isWide }) => (isWide ? 'minmax(170px, 3fr)' : 'minmax(64px, 1fr)'))
    .join(' ');
  return (
    <table
      ref={scroller}
      className="virtual"
      role="grid"
      aria-label={label}
      aria-rowcount={order.length + 1}
      aria-multiselectable
      tabIndex={0}
      onKeyDown={onKeyDown}
    >
      <thead>
        <tr style={{ gridTemplateColumns }} aria-rowindex={1}>
          {columns.map(({ title }) => (
            <th
              key={title}
              scope="col"
              aria-sort={title === sort.title ? (sort.sense > 0 ? 'ascending' : 'descending') : undefined}
            >
              <button type="button" onClick={() => setSort({ title, sense: title === sort.title ? -sort.sense : 1 })}>
                {title}
              </button>
            </th>
          ))}
        </tr>
      </thead>
      <tbody style={{ height: virtual.getTotalSize() }}>
        {virtual.getVirtualItems().map(({ index: row, start }) => (
          <tr
            key={order[row]}
            style={{ gridTemplateColumns, translate: `0 ${start}px` }}
            aria-rowindex={row + 2}
            aria-selected={selected.includes(order[row])}
            onClick={(event) => onSelect(order[row], event.shiftKey || event.ctrlKey || event.metaKey)}
          >
            {columns.map((column) => (
              <td key={column.title}>{show(column, order[row])}</td>
            ))}
          </tr>
        ))}
      </tbody>
    </table>
  );
}
