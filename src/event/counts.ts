export function count(value: number): string {
  return value.toLocaleString('en-US');
}

/** A count with its plural noun, which becomes singular for one. */
export function counted(value: number, noun: string): string {
  return `${count(value)} ${
    value === 1
      ? noun
          .replace(/ices\b/, 'ex')
          .replace(/^(.*?)ies\b/, '$1y')
          .replace(/^(.*?[^s])s\b/, '$1')
      : noun
  }`;
}
