import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Backlog } from '../../src/engine/vectors/backlog';

test('counts keys like a plain list, whatever the order of events', () => {
  const step = fc.tuple(
    fc.constantFrom('add', 'remove', 'markDone', 'markMissing', 'markTextless', 'hurry'),
    fc.nat(5),
    fc.nat(3),
  );
  const property = fc.property(fc.array(step, { maxLength: 60, size: 'max' }), (steps) => {
    const backlog = new Backlog();
    const wanted: number[] = [];
    for (const [event, key, priority] of steps) {
      if (event === 'hurry') backlog.hurry([key]);
      else backlog[event](key, priority);
      if (event === 'add') wanted.push(key);
      if (event === 'remove' && wanted.includes(key)) wanted.splice(wanted.indexOf(key), 1);

      expect(new Set(backlog.keys())).toEqual(new Set(wanted));
      expect(backlog.done).toBe(backlog.keys().filter((it) => backlog.has(it)).length);
      const { keys } = backlog.next({ least: 2, most: 4 });
      expect(keys.length > 0).toBe(backlog.pending > 0);
      expect(keys.filter((it) => backlog.has(it) || !wanted.includes(it))).toEqual([]);
    }
  });
  fc.assert(property, { seed: 1, numRuns: 60 });
});

test('hands out the latest hurried keys, then the rest by priority', () => {
  const backlog = new Backlog();
  for (const [key, priority] of [0, 0, 0, 0, 0, 2, 1, 0].entries()) backlog.add(key, priority);
  backlog.hurry([3]);
  backlog.hurry([4]);
  const windows = [];
  while (backlog.pending > 0) {
    const { keys } = backlog.next({ least: 1, most: 3 });
    for (const key of keys) backlog.markDone(key);
    windows.push(keys);
  }
  expect(windows).toEqual([[4], [3], [5], [6], [0, 1, 2], [7]]);
});
