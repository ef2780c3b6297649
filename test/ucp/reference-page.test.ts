import { expect, test } from 'vitest';
import { codeBlocks } from '../support/doc-examples.js';
import { startCommand } from '../support/ucg.js';

const PAGE = 'docs/reference/ucp.md';

test.each(codeBlocks(PAGE, { language: 'js' }))(
  'the example under $heading prints what the page shows',
  async ({ code, heading }) => {
    const [shown] = codeBlocks(PAGE, { language: 'text', heading });
    const { result } = startCommand([process.execPath, '--input-type=module'], { input: code });
    expect(await result).toEqual({ status: 0, stdout: shown.code, stderr: '' });
  },
);
