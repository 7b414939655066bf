import { InvalidArgumentError } from 'commander';

/** One of `count` equal parts of a command's work, numbered from 1. */
export interface Shard {
  index: number;
  count: number;
}

export function parseShard(text: string): Shard {
  const [index, count] =
    text
      .match(/^(\d+)\/(\d+)$/)
      ?.slice(1)
      .map(Number) ?? [];
  if (!(index >= 1 && index <= count)) throw new InvalidArgumentError('It must be I/N, with I from 1 to N.');
  return { index, count };
}

export function isInShard(item: number, shard: Shard | undefined): boolean {
  return !shard || item % shard.count === shard.index - 1;
}

export type Stem = 'summary' | 'scan' | 'tuning' | 'planes' | 'compare';

/** Shards may share an output folder, so each names its record after itself. */
export function recordName(stem: Stem, shard: Shard | undefined): string {
  return `${nameInShard(stem, shard)}.json`;
}

export function nameInShard(stem: string, shard: Shard | undefined): string {
  return shard ? `${stem}-${shard.index}-of-${shard.count}` : stem;
}

export function parseRecordName(name: string): { stem: Stem; shard?: Shard } | undefined {
  const [, stem, index, count] = name.match(/^(summary|scan|tuning|planes|compare)(?:-(\d+)-of-(\d+))?\.json$/) ?? [];
  if (!stem) return undefined;
  return { stem: stem as Stem, shard: index ? { index: Number(index), count: Number(count) } : undefined };
}
