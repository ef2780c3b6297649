import { existsSync, mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { thisPackage } from '../files/find-package.js';
import { cannotWrite, writeTextFile } from '../files/write-text.js';

export interface Copied {
  readonly written: string[];
  /** These were there already, and may hold a student's work. */
  readonly kept: string[];
}

function filesIn(folder: string): string[] {
  const names = readdirSync(folder, { recursive: true, encoding: 'utf8' });
  return names.filter((name) => /\.\w+$/.test(name)).sort();
}

/** In the copy, the pages lie beside the programs, and the rest of the manual stays where it is. */
function relocated(text: string, manual: string): string {
  return text
    .replace(/(\.\.\/\.\.\/)?examples\/course\//g, '')
    .replace(/\]\(\.\.\//g, () => `](${encodeURI(manual.replaceAll('\\', '/'))}/`);
}

/** Copies the lessons' pages and programs into a folder. It replaces no file. */
export function copyLessons(folder: string, withSolutions: boolean): Copied {
  const root = thisPackage();
  const manual = relative(folder, join(root, 'docs'));
  const copied: Copied = { written: [], kept: [] };
  const isWanted = (name: string): boolean =>
    name !== 'check.ts' && (withSolutions || !name.endsWith('solution.ts'));
  for (const source of [join(root, 'docs/course'), join(root, 'examples/course')]) {
    for (const name of filesIn(source).filter(isWanted)) {
      const path = join(folder, name);
      if (existsSync(path)) {
        copied.kept.push(path);
        continue;
      }
      try {
        mkdirSync(dirname(path), { recursive: true });
      } catch (cause) {
        throw cannotWrite(folder, 'course', cause);
      }
      writeTextFile(path, 'lesson', relocated(readFileSync(join(source, name), 'utf8'), manual));
      copied.written.push(path);
    }
  }
  return copied;
}
