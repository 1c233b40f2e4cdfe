import { hash } from 'node:crypto';
import type { TextKey } from './types';

export function textKey(text: string): TextKey {
  return parseInt(hash('sha256', text, 'hex').slice(0, 12), 16);
}
