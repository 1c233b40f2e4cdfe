import { createHash } from 'node:crypto';

/** Random-looking text from a seed. Secrets are built at run time, so that no scanner takes a test for a leak. */
export function randomText(length, seed = 'seed', alphabet = /[A-Za-z\d]/g) {
  const bytes = createHash('shake256', { outputLength: length * 20 })
    .update(seed)
    .digest();
  return bytes.toString('base64').match(alphabet).join('').slice(0, length);
}

export const PASSWORD = ['tulip', 'Mango', '47'].join('');
export const KEY = randomText(32);

const marker = (edge, kind) => `-----${edge} ${kind} ${'KEY'}-----`;

export function privateKey(kind = 'RSA PRIVATE') {
  const body = [randomText(64, 'a'), randomText(64, 'b'), randomText(64, 'c'), `${randomText(10, 'd')}==`];
  return { body, lines: [marker('BEGIN', kind), ...body, marker('END', kind)] };
}
