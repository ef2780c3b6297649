import {
  createScanner,
  findNodeAtLocation,
  getNodeValue,
  parseTree,
  printParseErrorCode,
  type Node,
  type ParseError,
} from 'jsonc-parser';
import { UsageError } from '../ucs/errors.js';
import type { Locate } from '../ucs/shape.js';
import { readTextFile } from './read-text.js';

const MAX_BYTES = 4 * 1024 * 1024;
const MAX_DEPTH = 64;

export interface JsonFile {
  readonly value: unknown;
  /** Gives the file, line and column of a value, or of the nearest one around it. */
  readonly locate: Locate;
}

/** Reads a JSON file that a person may have edited: comments and trailing commas are allowed. */
export function readJsonFile(path: string, kind: string): JsonFile {
  return parseJson(readTextFile(path, kind, MAX_BYTES), path, kind);
}

export function parseJson(text: string, path: string, kind: string): JsonFile {
  const placeOf = (offset: number): string => {
    const lines = text.slice(0, offset).split('\n');
    return `${kind} ${path}:${lines.length}:${lines[lines.length - 1].length + 1}`;
  };
  if (text.trim() === '') throw new UsageError(`${kind} ${path} is empty; check the path`);

  const errors: ParseError[] = [];
  const tooDeep = firstTooDeep(text);
  if (tooDeep !== undefined) {
    throw new UsageError(
      `${placeOf(tooDeep)}: nested too deeply, over ${MAX_DEPTH} levels; check the path`,
    );
  }
  const root = parseTree(text, errors, { allowTrailingComma: true });
  if (errors.length > 0 || root === undefined) {
    const [{ error, offset }] = errors;
    const cause = printParseErrorCode(error).replace(/(?<=.)[A-Z]/g, ' $&');
    const found = JSON.stringify(text.slice(offset, offset + 12).split('\n')[0]);
    throw new UsageError(`${placeOf(offset)}: not valid JSON: ${cause.toLowerCase()} at ${found}`);
  }
  const repeated = repeatedKey(root);
  if (repeated) {
    const key = JSON.stringify(repeated.value);
    throw new UsageError(`${placeOf(repeated.offset)}: ${key} is given twice; keep one`);
  }

  const locate: Locate = (at) => {
    const node = findNodeAtLocation(root, [...at]);
    if (node === undefined) return locate(at.slice(0, -1));
    return placeOf((node.parent?.type === 'property' ? node.parent : node).offset);
  };
  return { value: getNodeValue(root), locate };
}

/** The parser recurses, so the depth is measured first. Gives the offset at which it is exceeded. */
function firstTooDeep(text: string): number | undefined {
  const scanner = createScanner(text, true);
  const closers: string[] = [];
  while (scanner.getPosition() < text.length) {
    scanner.scan();
    const mark = text[scanner.getTokenOffset()];
    if (mark === closers.at(-1)) closers.pop();
    else if (mark === '[' || mark === '{') closers.push(mark === '[' ? ']' : '}');
    if (closers.length > MAX_DEPTH) return scanner.getTokenOffset();
  }
  return undefined;
}

function repeatedKey(root: Node): Node | undefined {
  const pending = [root];
  for (const { type, children = [] } of pending) {
    const seen = new Set<unknown>();
    for (const child of children) {
      pending.push(child);
      const key = type === 'object' ? child.children?.[0] : undefined;
      if (key && seen.has(key.value)) return key;
      seen.add(key?.value);
    }
  }
  return undefined;
}
