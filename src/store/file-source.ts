import { InputError, messageOf } from '../event/errors.ts';
import type { Source } from '../formats/source.ts';

export function sourceOf(file: File): Source {
  return {
    name: file.name,
    async read(limit) {
      try {
        return new Uint8Array(await file.slice(0, limit).arrayBuffer());
      } catch (error) {
        throw new InputError(`${file.name}: the browser cannot read it (${messageOf(error)})`);
      }
    },
  };
}
