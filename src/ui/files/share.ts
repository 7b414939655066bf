import { currentLink } from '../../store/address.ts';
import { entryOf, get, notify } from '../../store/state.ts';

function whatALinkHolds(): string {
  const { sample, urls } = entryOf(get()) ?? {};
  if (get().lesson?.name) return 'this step of the lesson';
  if (sample && !sample.detector) return 'this sample, the cuts, the view and the selection';
  return urls
    ? "the event's address, the cuts and the view"
    : `the cuts and the view, but not your ${sample ? 'detector' : 'files'}`;
}

async function copy(what: string, text: string): Promise<void> {
  try {
    await navigator.clipboard.writeText(text);
    notify('note', `${what} copied. It holds ${whatALinkHolds()}.`);
  } catch {
    notify('note', `The clipboard is closed to this page, so copy this yourself: ${text}`);
  }
}

export function copyLink(): Promise<void> {
  return copy('Link', currentLink());
}

export function copyEmbedding(): Promise<void> {
  const frame = Object.assign(document.createElement('iframe'), { title: 'Sagitta', width: '960', height: '600' });
  frame.setAttribute('src', currentLink('embed'));
  frame.setAttribute('allow', 'fullscreen');
  return copy('Embed code', frame.outerHTML);
}
