// Parquet files in memory.
import { parquetWriteBuffer } from 'hyparquet-writer';

/** The column's type is that of its first value, and lists are as deep as that lies. */
function elementsOf(name, values) {
  const present = values.filter((value) => value !== null);
  if (!Array.isArray(present[0])) {
    const type = { bigint: 'INT64', string: 'BYTE_ARRAY' }[typeof present[0]] ?? 'DOUBLE';
    return [{ name, type, repetition_type: 'OPTIONAL' }];
  }
  return [
    { name, converted_type: 'LIST', repetition_type: 'OPTIONAL', num_children: 1 },
    { name: 'list', repetition_type: 'REPEATED', num_children: 1 },
    ...elementsOf('element', present.flat()),
  ];
}

export function parquetOf(data, options = {}) {
  const columns = Object.entries(data);
  const schema = [{ name: 'root', num_children: columns.length }, ...columns.flatMap((own) => elementsOf(...own))];
  return Buffer.from(
    parquetWriteBuffer({ schema, columnData: columns.map(([name, data]) => ({ name, data })), ...options }),
  );
}
