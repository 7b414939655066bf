// One bad row, track or entry does not cost the user the rest of the file.
import { InputError } from '../event/errors.ts';
import { LIMITS } from './limits.ts';

/** This many faults are told one by one, and the rest only counted. */
const TOLD = 3;
/** After this many faults it is plain whether they are the rule. */
const TELLING = 1000;

/** Items that are sound in themselves and do not fit the rest are few up to this many and this share, and never above `most`. */
const FEW = { count: 3, share: 0.001, most: 0.05 };

/** A fault that is met in one item and condemns the whole file, such as a cut or a passed limit. */
export class FileFault extends InputError {}

function told(file: string, faults: string[], [bad, all]: number[], [item, items]: string[]): string[] {
  const each = faults.map((fault) => `${fault}; the ${item} is left out`);
  return bad > TOLD ? [...each, `${file}: ${bad} of ${all} ${items} are left out in all`] : each;
}

/** Rows that do not fit the detector or the other rows. A few are left out, and more mean that the file is the wrong one. */
export class Misfits {
  /** The first few, each with its place. */
  readonly faults: string[] = [];
  private count = 0;

  constructor(private readonly file: string) {}

  add(fault: () => string): void {
    if (this.count++ < TOLD) this.faults.push(fault());
  }

  areFew(rows: number): boolean {
    return this.count <= Math.min(FEW.count + FEW.share * rows, FEW.most * rows);
  }

  /** Throws the first fault, with what it then shows, unless they are few. */
  warnings(rows: number, conclusion = ''): string[] {
    if (!this.areFew(rows)) throw new InputError(this.faults[0] + conclusion);
    return told(this.file, this.faults, [this.count, rows], ['row', 'rows']);
  }
}

/** Reads a file's items one at a time, and keeps account of those that are bad. */
export class LeftOut {
  private readonly faults: InputError[] = [];
  private good = 0;
  private bad = 0;

  /** @param item what one is called, and `items` several. */
  constructor(
    private readonly file: string,
    private readonly item: string,
    private readonly items = `${item}s`,
  ) {}

  /** Nothing if `read` throws an `InputError`, whose message is to give the item's place. It must then have kept nothing. */
  attempt<Value>(read: () => Value): Value | undefined {
    try {
      const value = read();
      this.good++;
      return value;
    } catch (error) {
      this.add(error);
      return undefined;
    }
  }

  /** Counts one item as bad. Anything but an `InputError` of that item alone is thrown on. */
  add(fault: unknown): void {
    if (!(fault instanceof InputError) || fault instanceof FileFault) throw fault;
    if (this.faults.length < TOLD) this.faults.push(fault);
    if (++this.bad > LIMITS.leftOut || (this.bad >= TELLING && this.bad > this.good)) this.refuse();
  }

  /** Counts items that were read without `attempt`. */
  keep(count = 1): void {
    this.good += count;
  }

  /** For `event.warnings`, once all is read. Where most items are bad, the first fault is thrown instead. */
  warnings(): string[] {
    const { faults, bad, good } = this;
    if (bad > good) this.refuse();
    return told(
      this.file,
      faults.map(({ message }) => message),
      [bad, bad + good],
      [this.item, this.items],
    );
  }

  private refuse(): never {
    const more = this.bad > 1 ? ` (${this.bad} of ${this.bad + this.good} ${this.items} read are bad)` : '';
    throw new FileFault(this.faults[0].message + more);
  }
}
