import { indentWithTab } from '@codemirror/commands';
import { javascript } from '@codemirror/lang-javascript';
import { lintGutter, setDiagnostics, type Diagnostic } from '@codemirror/lint';
import { Compartment, EditorState, Prec, StateEffect, StateField } from '@codemirror/state';
import type { Extension, Line } from '@codemirror/state';
import { oneDark } from '@codemirror/theme-one-dark';
import { Decoration, EditorView, keymap, type DecorationSet } from '@codemirror/view';
import { basicSetup } from 'codemirror';
import { darkMode, html } from '../../dom.js';

export interface Mark {
  readonly line: number;
  readonly severity: 'error' | 'warning';
  readonly message: string;
}

const RUNNING = Decoration.line({ class: 'running' });
const setRunning = StateEffect.define<DecorationSet>();
/** The lines that the picture's present step comes from. An edit puts them out of date. */
const running = StateField.define<DecorationSet>({
  create: () => Decoration.none,
  update: (lines, { effects, docChanged }) =>
    docChanged ? Decoration.none : (effects.find((each) => each.is(setRunning))?.value ?? lines),
  provide: (field) => EditorView.decorations.from(field),
});

/** The text being edited, with the marks that a run leaves on it. */
export class CodeBox {
  readonly element = html('div', { class: 'code' });
  private readonly view = new EditorView({ parent: this.element });
  private readonly theme = new Compartment();

  constructor(
    private readonly onEdit: () => void,
    private readonly onRun: () => void,
  ) {
    darkMode().addEventListener('change', () =>
      this.view.dispatch({ effects: this.theme.reconfigure(this.systemTheme()) }),
    );
  }

  get text(): string {
    return this.view.state.doc.toString();
  }

  /** Starts on another text, with no history to undo. */
  open(doc: string): void {
    const run = (): boolean => (this.onRun(), true);
    const extensions = [
      Prec.highest(keymap.of([{ key: 'Mod-Enter', run }, indentWithTab])),
      basicSetup,
      javascript({ typescript: true }),
      lintGutter(),
      running,
      this.theme.of(this.systemTheme()),
      EditorView.lineWrapping,
      EditorView.contentAttributes.of({ 'aria-label': 'Code' }),
      EditorView.updateListener.of(({ docChanged }) => docChanged && this.onEdit()),
    ];
    this.view.setState(EditorState.create({ doc, extensions }));
  }

  /** As an edit, which can be undone. */
  replace(text: string): void {
    this.view.dispatch({ changes: { from: 0, to: this.view.state.doc.length, insert: text } });
  }

  mark(marks: readonly Mark[]): void {
    const diagnostics = marks.flatMap(({ line, ...rest }): Diagnostic[] =>
      this.linesAt([line]).map(({ from, to, text }) => ({
        from: from + text.length - text.trimStart().length,
        to,
        ...rest,
      })),
    );
    this.view.dispatch(setDiagnostics(this.view.state, diagnostics));
  }

  showRunning(numbers: readonly number[]): void {
    const ranges = this.linesAt([...new Set(numbers)]).map(({ from }) => RUNNING.range(from));
    this.view.dispatch({ effects: setRunning.of(Decoration.set(ranges, true)) });
  }

  goTo(number: number): void {
    for (const { to } of this.linesAt([number])) {
      this.view.dispatch({ selection: { anchor: to }, scrollIntoView: true });
      this.view.focus();
    }
  }

  private linesAt(numbers: readonly number[]): Line[] {
    const { doc } = this.view.state;
    return numbers.filter((each) => each >= 1 && each <= doc.lines).map((each) => doc.line(each));
  }

  private systemTheme(): Extension {
    return darkMode().matches ? oneDark : [];
  }
}
