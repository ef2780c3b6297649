import type { Algorithm } from '../../../ucg/algorithm.js';
import { LIBRARIES, LIBRARY_TITLES } from '../../../ucg/library.js';
import { describeRejection, type Candidate } from '../../../ucg/selection/selector.js';
import { messageOf } from '../../../ucs/errors.js';
import { counted } from '../../../ucs/plural.js';
import { formatBytes, formatTime } from '../../drawing/units.js';
import { predict } from '../../story/curves.js';
import type { Scene } from '../../story/scene.js';
import { AUTO } from '../../story/setup.js';
import { button, html, type Content } from '../dom.js';
import { Form, select } from './form.js';
import { problem, type Go } from './notices.js';
import { runnerOf, worthTiming } from './runners.js';

function describeRule({ origin, score, from, to }: Candidate, scene: Scene): string {
  const { nodes, ppn } = scene.topology.layout;
  if (score === 0) return 'no rule that covers this call can run, which leaves the basic component';
  const bounds = [
    from > 0 && `from ${formatBytes(from)}`,
    to < Infinity && `below ${formatBytes(to)}`,
  ];
  const sizes = bounds.filter(Boolean).join(' and ') || 'of any size';
  const call = `messages ${sizes} on ${counted(nodes, 'node')} of ${counted(ppn, 'rank')}`;
  return `${origin} gives it a score of ${score} for ${call}, and nothing that can run scores higher`;
}

function explainChoice(scene: Scene): [Content[], Candidate?] {
  try {
    const { chosen, rejected } = scene.select();
    const name = html('b', {}, chosen.algorithm.name);
    const reason = html('p', { class: 'verdict' }, name, `: ${describeRule(chosen, scene)}.`);
    const passedOver = rejected.map((each) =>
      html('p', {}, `Passed over: ${describeRejection(each)}.`),
    );
    return [[reason, ...passedOver], chosen];
  } catch (error) {
    return [[problem(messageOf(error))]];
  }
}

/** A policy file, a rules file and a library's table are chosen alike. */
function policyChooser({ kit, setup }: Scene, go: Go): HTMLElement {
  const form = new Form({ policy: ['Policy', select()] }, go);
  form.offer('policy', [
    ['', kit.policy || kit.rulesFile ? 'the one given to ucg view' : 'the library’s own'],
    ...LIBRARIES.map((library) => [library, `${LIBRARY_TITLES[library]}’s table`] as const),
  ]);
  form.show({ policy: setup.policy ?? '' });
  return form.element;
}

/** What the policy picks and why, and how every algorithm of the collective would do. */
export function* policyCard(scene: Scene, go: Go): Generator<void, HTMLElement> {
  const [explanation, chosen] = explainChoice(scene);
  const entries: { algorithm: Algorithm; timeUs?: number; refusal?: string }[] = [];
  for (const algorithm of new Set([...scene.listed, ...(chosen ? [chosen.algorithm] : [])])) {
    const name = algorithm === chosen?.algorithm ? AUTO : algorithm.name;
    const time = worthTiming(scene, name) ? predict(scene, runnerOf(name)) : 'is wrong here';
    entries.push(
      typeof time === 'number' ? { algorithm, timeUs: time } : { algorithm, refusal: time },
    );
    yield;
  }
  const slowest = Math.max(...entries.map(({ timeUs }) => timeUs ?? 0)) || 1;
  entries.sort((a, b) => (a.timeUs ?? 2 * slowest) - (b.timeUs ?? 2 * slowest));

  const rows = entries.map(({ algorithm, refusal, timeUs }) => {
    const { id, name } = algorithm;
    const picked = algorithm === chosen?.algorithm;
    const bar = html('span', { class: 'bar', style: `width: ${(55 * (timeUs ?? 0)) / slowest}%` });
    const result =
      timeUs === undefined
        ? [refusal]
        : [bar, formatTime(timeUs), picked && html('span', { class: 'badge' }, 'picked')];
    return html(
      'tr',
      {},
      html('td', { class: 'muted' }, String(id)),
      html(
        'td',
        {},
        button(name, () => go({ algorithm: name }), { class: 'link' }),
      ),
      html('td', { class: timeUs === undefined ? 'muted' : undefined }, result),
    );
  });
  const head = html(
    'tr',
    {},
    ['id', 'algorithm', 'predicted time'].map((name) => html('th', {}, name)),
  );
  const title = html('h2', {}, 'What does the policy pick?');
  return html(
    'section',
    { class: 'policy' },
    title,
    policyChooser(scene, go),
    explanation,
    html('table', {}, head, rows),
  );
}
