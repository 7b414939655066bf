// EDM4hep's JSON. Only this file is loaded before one is met.
import type { Format } from '../format.ts';
import { isRecord } from '../json.ts';

const isEvent = (json: unknown): boolean =>
  isRecord(json) && Object.values(json).some((own) => isRecord(own) && /^edm4(hep|eic)::/.test(String(own.collType)));

export const format: Format = {
  title: 'EDM4hep JSON',
  async recognise({ head, isJson, json }) {
    const parsed = await json();
    // A broken event is an error, and not just a file to pass over.
    if (parsed === undefined) return isJson && /"collType"\s*:\s*"edm4/.test(head);
    return isEvent(parsed) || (isRecord(parsed) && Object.values(parsed).some(isEvent));
  },
  list: async (source, options) => (await import('./json.ts')).jsonEvents.list(source, options),
  preview: async (...given) => (await import('./json.ts')).jsonEvents.preview(...given),
  read: async (files, options) => (await import('./json.ts')).jsonEvents.read(files, options),
};
