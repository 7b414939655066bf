// Errors and notes for the user.

import { messageOf } from '../event/errors.ts';
import type { Core } from './state.ts';

export interface Notice {
  id: number;
  /** Only a note goes away by itself. */
  kind: 'error' | 'warning' | 'note';
  text: string;
}

export interface NoticesState {
  notices: Notice[];
}

export const INITIAL_NOTICES: NoticesState = { notices: [] };

export function noticeActions({ get, set }: Pick<Core, 'get' | 'set'>) {
  let ids = 0;

  function notify(kind: Notice['kind'], text: string): void {
    const id = ++ids;
    const others = get().notices.filter((other) => other.text !== text);
    set({ notices: [...others.slice(-3), { id, kind, text }] });
    if (kind === 'note') setTimeout(() => dismiss(id), 4000 + 40 * text.length);
  }

  function dismiss(id: number): void {
    set({ notices: get().notices.filter((notice) => notice.id !== id) });
  }

  /** Reports the error of a change that is refused. */
  function attempt(change: () => void): void {
    try {
      change();
    } catch (error) {
      notify('error', messageOf(error));
    }
  }

  return { notify, dismiss, attempt };
}
