import { existsSync, statSync } from 'node:fs';
import { basename, join } from 'node:path';
import { copyLessons } from '../course/copy-lessons.js';
import { grade } from '../course/grade.js';
import { findLesson, LESSONS, type Lesson } from '../course/lessons.js';
import { isScript } from '../files/find-package.js';
import { UsageError } from '../ucs/errors.js';
import { LONGEST_TIMER_MS } from '../ucs/settings.js';
import { integerFlag, newCommand, parseArguments, printJson } from './flags.js';

interface Flags {
  readonly solutions?: boolean;
  readonly timeout: number;
  readonly json?: boolean;
}

const DEFAULT_FOLDER = 'course';
const USAGE = `
  ucg course copy [FOLDER]         copy the lessons; into ./${DEFAULT_FOLDER} by default
  ucg course check LESSON [FILE]   check an answer; the lesson's exercise.ts by default`;

function list({ json }: Flags): number {
  if (json) printJson(LESSONS.map(({ number, title, folder }) => ({ number, title, folder })));
  else
    console.log(
      `${LESSONS.map(({ number, title }) => `${number}. ${title}`).join('\n')}\n${USAGE}`,
    );
  return 0;
}

function copy({ solutions = false, json }: Flags, folder = DEFAULT_FOLDER): number {
  const { written, kept } = copyLessons(folder, solutions);
  const also = kept.length > 0 ? `, and kept the ${kept.length} that were there` : '';
  if (json) printJson({ folder, written, kept });
  else
    console.log(
      `Wrote ${written.length} files${also}. Start with ${join(folder, '1-deadlock.md')}.`,
    );
  return 0;
}

function findExercise({ number, folder }: Lesson): string {
  const here = basename(process.cwd()) === folder ? ['.'] : [];
  const folders = ['.', DEFAULT_FOLDER, 'examples/course', '..'].map((each) => join(each, folder));
  const path = [...here, ...folders].map((each) => join(each, 'exercise.ts')).find(existsSync);
  if (path) return path;
  throw new UsageError(
    `there is no ${folder}/exercise.ts here; go to the course's folder, or write ucg course check ${number} FILE`,
  );
}

async function check({ timeout, json }: Flags, name?: string, given?: string): Promise<number> {
  if (name === undefined) throw new UsageError('name a lesson, as in ucg course check 1');
  const lesson = findLesson(name);
  const file = given ?? findExercise(lesson);
  if (!existsSync(file)) throw new UsageError(`answer ${file} does not exist; check the path`);
  if (!isScript(file) || !statSync(file).isFile())
    throw new UsageError(`answer ${file} is not a .ts or .js file; give one`);
  const result = await grade(lesson.number, file, Math.min(timeout, LONGEST_TIMER_MS / 1000));
  if (json) {
    printJson({ lesson: lesson.number, file, ...result });
  } else {
    for (const line of result.output) console.error('printed: %s', line);
    if (result.solved) console.log(`Solved. ${result.message}`);
    else console.error('%s', `Not solved yet: ${file}\n\n${result.message}`);
  }
  return result.solved ? 0 : 1;
}

export async function main(args: string[]): Promise<number> {
  const command = newCommand('course', `List the lessons, copy them, or check an answer.\n${USAGE}`)
    .argument('[action]', 'copy or check')
    .argument('[folder-or-lesson]')
    .argument('[file]')
    .option('--solutions', 'copy the solutions too')
    .option('--timeout <seconds>', 'stop a check after this long', integerFlag(1), 30)
    .option('--json', 'print JSON');
  if (!parseArguments(command, args)) return 0;
  const flags = command.opts<Flags>();
  const [action, subject, file] = command.args;
  if (action === undefined) return list(flags);
  if (action === 'check') return check(flags, subject, file);
  if (action === 'copy' && file === undefined) return copy(flags, subject);
  throw new UsageError('write ucg course copy [FOLDER], or ucg course check LESSON [FILE]');
}
