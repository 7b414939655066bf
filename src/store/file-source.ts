import { InputError, messageOf } from '../event/errors.ts';
import type { Source } from '../formats/source.ts';

export function sourceOf(file: File): Source {
  return {
    name: file.name,
    size: async () => file.size,
    async read(start, end) {
      try {
        return new Uint8Array(await file.slice(start, end).arrayBuffer());
      } catch (error) {
        throw new InputError(`${file.name}: the browser cannot read it (${messageOf(error)})`);
      }
    },
  };
}
