import { messageOf } from '../../../../ucs/errors.js';
import type { Settings } from '../../../worker/protocol.js';
import { button, download, fill, html, type Content } from '../../dom.js';
import { setupFields } from '../controls.js';
import { Form, named, select, textInput } from '../form.js';
import { problem } from '../notices.js';
import type { PlaygroundData } from '../page-data.js';
import { URL_DELAY_MS, type Pane } from '../pane.js';
import { CodeBox } from './code-box.js';
import { documentAt, documentsOf, savedText, saveText, type Document } from './documents.js';
import { packCode, unpackCode } from './link.js';
import { Workbench, type Kind } from './workbench.js';

type Name = keyof Settings;

/** The fields on show, for each kind of code and before the kind is known. */
const FIELDS: Readonly<Record<Kind | 'unknown', readonly Name[]>> = {
  unknown: ['ranks', 'nodes', 'platform'],
  program: ['ranks', 'nodes', 'platform', 'compute'],
  algorithm: ['ranks', 'nodes', 'platform', 'bytes', 'root', 'parameters'],
};
const RARE_FIELDS: readonly Name[] = ['sockets', 'degree', 'commutative'];
const NAMES = [
  ...new Set([...Object.values(FIELDS).flat(), ...RARE_FIELDS]),
  'view',
  'cells',
  'layout',
];
const HINT = 'Press Run, or Ctrl+Enter. Your code stays in this browser.';
const FROM_LINK =
  'This code came with the link, and has not run. Read it, then press Run. It cannot reach this page or the network, and your own work is untouched.';

/** The editor's pane: it keeps the URL, the code, the settings and the run in step. */
export class Editor implements Pane {
  readonly element: HTMLElement;
  readonly menu: Content[];
  private readonly documents: Document[];
  private readonly code = new CodeBox(
    () => this.edited(),
    () => this.run(),
  );
  private readonly workbench: Workbench;
  private readonly form;
  private readonly chooser: HTMLSelectElement;
  private readonly runButton = button('Run', () => this.run(), {
    class: 'primary',
    title: 'Ctrl+Enter',
  });
  private readonly shared = html('div', { class: 'shared', hidden: '' });
  private document: Document;
  /** What the URL sets, over the document's own settings. */
  private chosen: Settings = {};
  private kind: Kind | 'unknown' = 'unknown';
  /** Whether the code lives in the URL: it came from there, or the browser will not keep it. */
  private inUrl = false;
  /** Counts the readings and writings of the URL, so that a slow one yields to a later. */
  private visits = 0;

  constructor(private readonly data: PlaygroundData) {
    this.documents = documentsOf(data.course);
    this.document = this.documents[0];
    const go = (changes: Settings): void => this.change(changes);
    this.workbench = new Workbench(data, this.code, go, (kind) => this.showSettings(kind));
    const { bytes, root, platform, sockets, degree, commutative } = setupFields(data.platforms);
    this.form = new Form(
      {
        ranks: [
          'Ranks',
          textInput({ title: 'For a program, a list such as 1,2,4,8 gives speed-ups' }),
        ],
        nodes: ['Nodes', textInput({ placeholder: 'one each', inputmode: 'numeric' })],
        platform,
        compute: [
          'Computing',
          select(
            named(['declared', 'measured']),
            'Only world.compute(), or the time that the code takes here',
          ),
        ],
        ...{ bytes, root, sockets, degree, commutative },
        parameters: ['Parameters', textInput({ placeholder: 'name=1' })],
      },
      go,
    );
    this.chooser = select(this.documents.map(({ key, title }) => [key, title]));
    this.chooser.ariaLabel = 'Open';
    this.chooser.addEventListener('change', () => (location.hash = this.chooser.value));
    const quiet = (label: string, title: string, action: () => void): HTMLElement =>
      button(label, action, { class: 'quiet', title });
    this.menu = [
      html('div', { class: 'chooser' }, this.chooser),
      quiet('Share', 'Make a link that holds this code', () => void this.share()),
      quiet('Download', 'Save the code as a file', () => this.save()),
      quiet('Start over', 'Go back to the code as it was handed out; Ctrl+Z undoes that', () =>
        this.code.replace(this.document.text),
      ),
    ];
    this.form.element.prepend(
      html('div', { class: 'buttons' }, this.runButton, this.workbench.stopButton),
    );
    const halves = html('main', {}, this.code.element, this.workbench.element);
    this.element = html('div', { class: 'editor' }, this.form.element, this.shared, halves);
  }

  readUrl(): void {
    void this.open(new URLSearchParams(location.hash.slice(1)));
  }

  leave(): void {
    this.visits++;
    this.workbench.stop();
  }

  private async open(fields: URLSearchParams): Promise<void> {
    const visit = ++this.visits;
    const problems: string[] = [];
    const packed = fields.get('code');
    const linked =
      packed === null
        ? undefined
        : await unpackCode(packed).catch((error) => void problems.push(messageOf(error)));
    if (visit !== this.visits) return;
    const found = documentAt(fields, this.documents);
    if (found === undefined) problems.push('there is no such lesson; choose one from the list');
    this.document = found ?? this.documents[0];
    this.chosen = Object.fromEntries([...fields].filter(([name]) => NAMES.includes(name)));
    this.inUrl = linked !== undefined;
    this.code.open(linked ?? savedText(this.document));
    this.chooser.value = this.document.key;
    this.runButton.textContent = this.document.lesson === undefined ? 'Run' : 'Run and check';
    this.shared.hidden = true;
    this.showSettings('unknown');
    const hint = html(
      'p',
      { class: this.inUrl ? 'notice problem warning' : 'muted' },
      this.inUrl ? FROM_LINK : HINT,
    );
    const note = html(
      'div',
      { class: 'results' },
      problems.map((text) => problem(`In the URL, ${text}.`)),
      hint,
    );
    this.workbench.open(this.document.page, note, this.inUrl || problems.length > 0);
  }

  private get settings(): Settings {
    return { ...this.document.settings, ...this.chosen };
  }

  private showSettings(kind: Kind | 'unknown'): void {
    this.kind = kind;
    const usual = {
      ranks: '8',
      bytes: '1m',
      root: '0',
      compute: 'measured',
      platform: this.data.platforms[0].name,
    };
    const values: Settings = { ...usual, ...this.settings };
    const names = [...FIELDS[kind], ...RARE_FIELDS.filter((name) => this.chosen[name])];
    // A lesson's check chooses its own cases, so the fields matter only to a picture.
    const idle = this.document.lesson !== undefined && kind === 'unknown';
    this.form.show(Object.fromEntries(idle ? [] : names.map((name) => [name, values[name] ?? ''])));
  }

  private run(): void {
    const { path, lesson } = this.document;
    this.workbench.run({ source: this.code.text, path, lesson, settings: this.settings });
    this.workbench.element.scrollIntoView({ block: 'nearest' });
  }

  /** Only code that has been run already runs again. */
  private change(changes: Settings): void {
    const known = Object.entries(changes).filter(([name]) => NAMES.includes(name));
    this.chosen = {
      ...this.chosen,
      ...Object.fromEntries(known.map(([name, value]) => [name, String(value)])),
    };
    this.showSettings(this.kind);
    void this.writeUrl();
    const { results } = this.workbench;
    const isStyle = known.every(([name]) => name === 'cells' || name === 'layout');
    if (results && !(isStyle && results.restyle(changes))) this.run();
  }

  private edited(): void {
    this.inUrl ||= !saveText(this.document, this.code.text);
    if (this.inUrl) void this.writeUrl();
    this.shared.hidden = true;
    this.workbench.outdate();
  }

  private async hashWith(code: boolean): Promise<string> {
    const fields = { ...this.chosen, ...(code && { code: await packCode(this.code.text) }) };
    return `#${[this.document.key, String(new URLSearchParams(fields))].filter(Boolean).join('&')}`;
  }

  private async writeUrl(): Promise<void> {
    const visit = ++this.visits;
    await new Promise((resolve) => setTimeout(resolve, URL_DELAY_MS));
    if (visit !== this.visits) return;
    const hash = await this.hashWith(this.inUrl);
    if (visit === this.visits) history.replaceState(null, '', hash);
  }

  private async share(): Promise<void> {
    const link = location.href.split('#')[0] + (await this.hashWith(true));
    const field = textInput({ readonly: '', value: link, 'aria-label': 'Link' });
    const copied = await navigator.clipboard?.writeText(link).then(
      () => true,
      () => false,
    );
    const where = /^(file:|https?:\/\/(127\.0\.0\.1|localhost)\b)/.test(link)
      ? ' On another computer, put the part from # after that page’s address.'
      : '';
    fill(
      this.shared,
      field,
      html('span', { class: 'muted' }, (copied ? 'Copied.' : 'Copy this link.') + where),
    );
    this.shared.hidden = false;
    field.select();
  }

  private save(): void {
    download(this.document.path.split('/').at(-1) as string, this.code.text, 'text/typescript');
  }
}
