import type { Algorithm } from '../../../ucg/algorithm.js';
import type { SourceFile } from './page-data.js';

export interface Excerpt extends SourceFile {
  /** What it declares; for a whole file, its path. */
  readonly name: string;
}

const COMMENT_OR_STRING = /\/\*[^]*?\*\/|\/\/.*|'(?:\\.|[^'\\\n])*'|"(?:\\.|[^"\\\n])*"/g;
const DECLARATION = /^(?:export )?(?:function\*?|const) (\w+)/m;

function wordsIn(code: string): Set<string> {
  return new Set(code.replace(COMMENT_OR_STRING, ' ').match(/(?<![\w.])[a-z_]\w*/gi));
}

/** In the package's own files, a blank line and then an unindented one start a declaration. */
function declarationsIn({ path, text }: SourceFile): Excerpt[] {
  return text.split(/\r?\n\r?\n(?=\S)/).flatMap((chunk) => {
    const name = DECLARATION.exec(chunk)?.[1];
    return name === undefined ? [] : [{ path, name, text: chunk.trimEnd() }];
  });
}

/**
 * An algorithm's source, followed by the building blocks that it calls, directly or not.
 *
 * @param own the files of the user's module, if the algorithm is theirs
 */
export function excerptsOf(
  { collective, name }: Algorithm,
  library: readonly SourceFile[],
  own?: readonly SourceFile[],
): Excerpt[] {
  const files = own ?? library.filter(({ path }) => path.endsWith(`/${collective}/${name}.ts`));
  const found: Excerpt[] = own
    ? own.map((file) => ({ ...file, name: file.path }))
    : files.map((file) => ({ ...file, name, text: file.text.replace(/^import [^;]*;\s*/gm, '') }));
  const blocks = library
    .filter(({ path }) => !path.includes('/algorithms/'))
    .flatMap(declarationsIn);
  for (const excerpt of found) {
    const used = wordsIn(excerpt.text);
    const whole = [...files, ...library].find(({ path }) => path === excerpt.path)?.text ?? '';
    const imported = wordsIn(whole.match(/^import [^]*?from/gm)?.join(' ') ?? '');
    const isVisible = (block: Excerpt): boolean =>
      block.path === excerpt.path || (imported.has(block.name) && /^export /m.test(block.text));
    for (const word of used) {
      const block = blocks.find((each) => each.name === word && isVisible(each));
      if (block && !found.includes(block)) found.push(block);
    }
  }
  return found;
}
