const UNITS = ['', 'k', 'm', 'g', 't'];

/** Reads `512`, `64k` or `1MB` (powers of 1024, any case) as UCX does; undefined if malformed. */
export function parseSize(text: string): number | undefined {
  const match = /^(\d+)([kmgt]?)b?$/.exec(text.trim().toLowerCase());
  return match ? Number(match[1]) * 1024 ** UNITS.indexOf(match[2]) : undefined;
}

/** As `parseSize`, but also reads a size as the pages print it, such as `16 KiB`. */
export function parseTypedSize(text: string): number | undefined {
  return parseSize(text.replace(/(?<=\d) +(?=\D)|(?<=[kmgt])i(?=b$)/gi, ''));
}

/** The shortest exact spelling that `parseSize` reads back: 65536 is `64k`. */
export function formatSize(bytes: number): string {
  if (bytes === Infinity) return 'inf';
  const unit = UNITS.findLastIndex(
    (_, power) => bytes >= 1024 ** power && bytes % 1024 ** power === 0,
  );
  return unit <= 0 ? String(bytes) : `${bytes / 1024 ** unit}${UNITS[unit]}`;
}
