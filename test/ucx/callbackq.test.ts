import * as x from 'ucg-emu/ucx';
import { beforeEach, expect, test, vi } from 'vitest';

const [SLOW, FAST, ONESHOT] = [0, x.UCS_CALLBACKQ_FLAG_FAST, x.UCS_CALLBACKQ_FLAG_ONESHOT];
let cbq, ran, ids, actions;

/** A callback is named by its argument. Its action, if it has one, happens on its first run. */
function note(name) {
  ran.push(name);
  const action = actions[name];
  delete actions[name];
  action?.();
  return 1;
}

function add(names, flags, how = x.ucs_callbackq_add) {
  for (const name of names) ids[name] = how(cbq, note, name, flags);
}

function dispatch() {
  ran = [];
  expect(x.ucs_callbackq_dispatch(cbq)).toBe(ran.length);
  return ran.join('');
}

const remove = (name) => x.ucs_callbackq_remove(cbq, ids[name]);
const sorted = (text) => [...text].sort().join('');

beforeEach(() => {
  [cbq, ids, actions] = [{}, {}, {}];
  x.ucs_callbackq_init(cbq);
});

test('Q1 a dispatch gives the sum of the work', () => {
  expect(x.ucs_callbackq_dispatch(cbq)).toBe(0);
  const work = (amount) => amount;
  for (const amount of [3, 3, 0, 4]) x.ucs_callbackq_add(cbq, work, amount, amount % 2);
  expect(x.ucs_callbackq_dispatch(cbq)).toBe(10);
});

test('Q2 slow callbacks run as a group in one fast slot', () => {
  [SLOW, FAST, SLOW, FAST].forEach((flags, index) => add(`${index + 1}`, flags));
  expect(dispatch()).toBe('1324');
});

test('Q3 six callbacks are fast and the rest spill over, with none lost', () => {
  add('s', SLOW);
  add('0123456789', FAST);
  expect(dispatch()).toBe('s6789012345');
  remove('1');
  expect([dispatch(), dispatch()].map(sorted)).toEqual(['023456789s', '023456789s']);
  expect(dispatch()).toBe('s789052346');
});

test.each([
  ['fast adds fast', FAST, x.ucs_callbackq_add, 'g1'],
  ['fast safely adds fast', FAST, x.ucs_callbackq_add_safe, 'g1'],
  ['slow adds slow', SLOW, x.ucs_callbackq_add, 'g'],
])('Q4 %s', (_, flags, how, first) => {
  add('g', flags, how);
  if (how === x.ucs_callbackq_add_safe) dispatch();
  actions.g = () => add('1', flags, how);
  expect([dispatch(), dispatch()]).toEqual([first, 'g1']);
});

test.each([
  [FAST, '32'],
  [SLOW, '23'],
])('Q5 the order after a removal, with flags %i', (flags, order) => {
  add('123', flags);
  remove('1');
  expect(dispatch()).toBe(order);
});

test.each([
  ['g', '1g423', '1423'],
  ['1', '1g423', '4g23'],
  ['2', '1g43', '1g43'],
])('Q6 (differs: no bystander is skipped) g removes %s', (victim, during, after) => {
  add('1g234', FAST);
  actions.g = () => remove(victim);
  expect([dispatch(), dispatch()]).toEqual([during, after]);
});

test.each([
  [SLOW, x.ucs_callbackq_remove],
  [SLOW, x.ucs_callbackq_remove_safe],
  [FAST, x.ucs_callbackq_remove_safe],
])('Q7 Q8 a callback that is removed in a dispatch does not run again (%#)', (flags, how) => {
  add('1g23', flags);
  actions.g = () => how(cbq, ids[2]);
  expect([dispatch(), dispatch()]).toEqual(['1g3', '1g3']);
});

test('Q9 a one-shot runs once, in its turn among the slow ones', () => {
  [SLOW, ONESHOT, ONESHOT, SLOW].forEach((flags, index) => add(`${index + 1}`, flags));
  remove('3');
  actions[2] = () => add('2', ONESHOT);
  expect([dispatch(), dispatch(), dispatch()]).toEqual(['124', '142', '14']);
});

test('Q10 remove_if removes every kind', () => {
  for (const [names, flags] of [
    ['aA', FAST],
    ['bB', SLOW],
    ['cC', ONESHOT],
  ])
    add(names, flags);
  x.ucs_callbackq_remove_if(cbq, (elem, from) => elem.cb === note && elem.arg >= from, 'a');
  expect(sorted(dispatch())).toBe('ABC');
});

test('Q11 (differs: no abort) misuse changes nothing', () => {
  expect(x.ucs_callbackq_add(cbq, note, 'x', FAST | ONESHOT)).toBe(x.UCS_CALLBACKQ_ID_NULL);
  add('1', ONESHOT);
  add('23', FAST);
  dispatch();
  remove('2');
  add('4', FAST);
  expect([x.ucs_callbackq_remove(cbq, -1), remove('1'), remove('2')]).toEqual([null, null, null]);
  expect(dispatch()).toBe('34');
});

test('Q12 cleanup warns of the callbacks that are left', () => {
  const error = vi.spyOn(console, 'error').mockImplementation(() => undefined);
  add('12', FAST);
  ran = [];
  x.ucs_callbackq_cleanup(cbq);
  const lines = error.mock.calls.map(([, line]) => line);
  error.mockRestore();
  expect([lines, ran]).toEqual([[expect.stringMatching(/WARN 2 callbacks/)], []]);
});

test('Q13 the keyed form adds fast callbacks, and removal gives the argument', () => {
  add('1', undefined, x.ucs_callbackq_add_safe);
  add('23', undefined);
  expect([dispatch(), dispatch()].map(sorted)).toEqual(['123', '123']);
  expect([remove('2'), x.ucs_callbackq_remove_safe(cbq, ids[1]), dispatch()]).toEqual([
    '2',
    '1',
    '3',
  ]);
});

test('Q14 keyed one-shots run last, in order, and are removed by key', () => {
  const oneshot = (key, name) => x.ucs_callbackq_add_oneshot(cbq, key, note, name);
  for (const [key, name] of ['k1', 'j2', 'k3', 'k4']) oneshot(key, name);
  add('s', undefined, x.ucs_callbackq_add_safe);
  const asked = [];
  for (const key of ['k', 'unknown']) {
    x.ucs_callbackq_remove_oneshot(
      cbq,
      key,
      ({ arg }, victim) => asked.push(arg) && arg === victim,
      '3',
    );
  }
  actions[1] = () => oneshot('k', '5');
  expect([asked.join(''), dispatch(), sorted(dispatch()), dispatch()]).toEqual([
    '134',
    's124',
    '5s',
    's',
  ]);
});

test('a callback that keeps replacing itself does not stall a dispatch', () => {
  let id;
  const replace = () => {
    x.ucs_callbackq_remove(cbq, id);
    id = x.ucs_callbackq_add(cbq, replace, null);
    return 1;
  };
  id = x.ucs_callbackq_add(cbq, replace, null);
  expect(x.ucs_callbackq_dispatch(cbq)).toBe(2);
});

test('a callback that throws loses no one-shot', () => {
  add('12', ONESHOT);
  actions[1] = () => JSON.parse('');
  expect(dispatch).toThrow(SyntaxError);
  expect(dispatch()).toBe('2');
});
