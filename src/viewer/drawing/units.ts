function threeDigits(value: number): string {
  return String(value >= 100 ? Math.round(value) : Number(value.toPrecision(3)));
}

/** For example `512 B` or `1.5 MiB`. */
export function formatBytes(bytes: number): string {
  const units = ['B', 'KiB', 'MiB', 'GiB', 'TiB'];
  const power = units.findLastIndex((_, each) => each === 0 || bytes >= 1024 ** each);
  return `${threeDigits(bytes / 1024 ** power)} ${units[power]}`;
}

/** For example `12.5 µs` or `3.2 ms`. */
export function formatTime(microseconds: number): string {
  const units = ['µs', 'ms', 's'];
  const power = units.findLastIndex((_, each) => each === 0 || microseconds >= 1000 ** each);
  return `${threeDigits(microseconds / 1000 ** power)} ${units[power]}`;
}
