import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

export interface CodeBlock {
  /** The first word after the opening fence: `ts`, `sh`, `text`. */
  language: string;
  /** The file that the block's first line names, as in `// ring.ts` or `# hosts.txt`. */
  file: string | undefined;
  /** The nearest heading above the block. */
  heading: string;
  code: string;
}

const HEADING_OR_BLOCK = /^#+ (.*)$|^( *)(`{3,})(\w*).*\n([^]*?)^\2\3$/gm;
const FILE_COMMENT = /^(?:\/\/|#) ([\w./-]+\.\w+)\n/;

/** The fenced blocks of a page such as `docs/testing.md`, in order. It throws if none match. */
export function codeBlocks(page: string, filter: Partial<CodeBlock> = {}): CodeBlock[] {
  const text = readFileSync(new URL(`../../${page}`, import.meta.url), 'utf8');
  const blocks: CodeBlock[] = [];
  let heading = '';
  for (const [, title, indent, , language, body] of text.matchAll(HEADING_OR_BLOCK)) {
    heading = title ?? heading;
    if (title !== undefined) continue;
    const code = body.replace(new RegExp(`^${indent}`, 'gm'), '');
    blocks.push({ language, file: FILE_COMMENT.exec(code)?.[1], heading, code });
  }
  const wanted = Object.entries(filter) as [keyof CodeBlock, string][];
  const found = blocks.filter((block) => wanted.every(([key, value]) => block[key] === value));
  if (found.length === 0) throw new Error(`${page} has no block like ${JSON.stringify(filter)}`);
  return found;
}

/** Saves each block that names a file into `folder`, and gives the names. */
export function writeDocFiles(page: string, folder: string): string[] {
  return codeBlocks(page).flatMap(({ file, code }) => {
    if (file === undefined) return [];
    mkdirSync(dirname(join(folder, file)), { recursive: true });
    writeFileSync(join(folder, file), code);
    return [file];
  });
}
