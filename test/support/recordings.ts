import { readFileSync } from 'node:fs';

function readLines(url) {
  const lines = readFileSync(url, 'utf8').trim().split('\n');
  return lines.map((line) => JSON.parse(line));
}

/** The sample of a recording that the repository keeps. */
export const sampleOf = (name) => readLines(new URL(`../fixtures/${name}`, import.meta.url));

/** A whole recording. Only full tests may ask for one. */
export const wholeOf = (name) =>
  readLines(new URL(`../../../shared/reference/${name}`, import.meta.url));
