// What the editor can open, and how it keeps what the student has written.
import { LESSONS } from '../../../../course/lessons.js';
import type { Settings } from '../../../worker/protocol.js';
import type { Course } from '../page-data.js';

/** The fields of a URL that choose a document. Any of them opens the editor. */
const CHOOSERS = ['editor', 'lesson', 'example', 'code'];

export interface Document {
  /** The part of a URL that opens it. */
  readonly key: string;
  readonly title: string;
  readonly path: string;
  /** As it was handed out. */
  readonly text: string;
  readonly settings: Settings;
  /** The text of its lesson. */
  readonly page?: string;
  /** The lesson whose exercise it is. */
  readonly lesson?: number;
}

export function isEditorUrl(hash: string): boolean {
  const fields = new URLSearchParams(hash.slice(1));
  return CHOOSERS.some((name) => fields.has(name));
}

/** A program's first comment says how to run it. */
function settingsIn(text: string): Settings {
  const command = /npx ucg run (.*)/.exec(text)?.[1] ?? '';
  const flags = Object.entries({ ranks: '-np', platform: '--platform', compute: '--compute' });
  return Object.fromEntries(
    flags.flatMap(([name, flag]) => {
      const value = new RegExp(`${flag} (\\S+)`).exec(command)?.[1];
      return value === undefined ? [] : [[name, value]];
    }),
  );
}

export function documentsOf({ files, pages }: Course): Document[] {
  const from = (key: string, title: string, path: string, settings?: Settings): Document => {
    const text = files[path];
    // The page has buttons for what the comment's commands do.
    const shown = text.replace(/^(\/\/\n)?(\/\/ +npx .*\n)+/m, '');
    return { key, title, path, text: shown, settings: settings ?? settingsIn(text) };
  };
  return [
    from('editor=program', 'Your own MPI program', 'editor/program.ts'),
    from('editor=algorithm', 'Your own algorithm', 'editor/algorithm.ts', { bytes: '1k' }),
    ...LESSONS.flatMap(({ number, title, folder, picture }) => {
      const [name, page] = [`${number}. ${title}`, pages[folder]];
      const exercise = from(
        `lesson=${number}`,
        `${name}: exercise`,
        `course/${folder}/exercise.ts`,
        picture,
      );
      const example = from(`example=${number}`, `${name}: example`, `course/${folder}/example.ts`);
      return [
        { ...example, page },
        { ...exercise, page, lesson: number },
      ];
    }),
  ];
}

/** Undefined if the URL names one that there is not. */
export function documentAt(
  fields: URLSearchParams,
  all: readonly Document[],
): Document | undefined {
  const name = CHOOSERS.find((each) => each !== 'code' && fields.get(each));
  return name ? all.find(({ key }) => key === `${name}=${fields.get(name)}`) : all[0];
}

export function savedText({ key, text }: Document): string {
  try {
    return localStorage.getItem(`ucg-emu ${key}`) ?? text;
  } catch {
    return text;
  }
}

/** False if the browser keeps nothing for this page, or has no room. */
export function saveText({ key, text }: Document, edited: string): boolean {
  try {
    if (edited === text) localStorage.removeItem(`ucg-emu ${key}`);
    else localStorage.setItem(`ucg-emu ${key}`, edited);
    return true;
  } catch {
    return false;
  }
}
