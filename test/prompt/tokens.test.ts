import fc from 'fast-check';
import { countTokens } from 'gpt-tokenizer/encoding/o200k_base';
import { expect, test } from 'vitest';
import { TokenCounter } from '../../src/engine/prompt/tokens';

test('counting by lines gives what the tokenizer gives for the whole', async () => {
  const counter = await TokenCounter.load();
  const bits = [...'\n\n\n\r \t/};.a7É\u0085\u00a0\u0301語🚀', '    ', '//', "'s", 'return', '<|endoftext|>'];
  fc.assert(
    fc.property(fc.string({ unit: fc.constantFrom(...bits), maxLength: 40, size: 'max' }), (text) => {
      expect(counter.count(text)).toBe(countTokens(text, { disallowedSpecial: new Set() }));
    }),
    { seed: 11, numRuns: 5000 },
  );
});
