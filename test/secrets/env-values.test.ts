import fc from 'fast-check';
import { expect, it } from 'vitest';
import { secretValuesIn } from '../../src/engine/secrets/env-values';
import { KEY, PASSWORD, privateKey } from './samples';

it.each([
  ['a short password', 'DB_PASSWORD=tulip', ['tulip']],
  ['a random value under any name', `WAREHOUSE=${KEY}`, [KEY]],
  ['a comment after the value', `export API_TOKEN = ${KEY} # staging`, [KEY]],
  ['a # inside the value', `SECRET=${PASSWORD}#1`, [`${PASSWORD}#1`]],
  ['quotes', `A_SECRET="two \\"odd\\" words"\nB_SECRET='it # stays'`, ['two "odd" words', 'it # stays']],
  ['an entry that is commented out', `# OLD_API_KEY=${KEY}`, [KEY]],
  ['a BOM and CRLF', `\uFEFFDB_PASS=${PASSWORD}\r\nPORT=1\r\n`, [PASSWORD]],
  ['CR', `PORT=1\rDB_PASS=${PASSWORD}\r`, [PASSWORD]],
  ['curly quotes', `DB_PASS=“${PASSWORD}”`, [`“${PASSWORD}”`, PASSWORD]],
  ['a PIN', 'CARD_PIN=482913', ['482913']],
  ['a semicolon', `DB_PASS=${PASSWORD};`, [`${PASSWORD};`, PASSWORD]],
  ['a quote that is never closed', `DB_PASS="${PASSWORD}\nPORT=1\nAPI_KEY="${KEY}"`, [PASSWORD, KEY]],
  ['a PowerShell line', `$env:API_KEY = "${KEY}"`, [KEY]],
  ['a URL', `DATABASE_URL=postgres://app:${PASSWORD}%21@db/shop`, [`${PASSWORD}%21`, `${PASSWORD}!`]],
  ['a webhook', `HOOK_URL=https://example.com/hooks/${KEY}`, [KEY]],
  ['a key over several lines', `PRIVATE_KEY="${privateKey().lines.join('\n')}"`, privateKey().body],
  ['a key with escaped line ends', `PRIVATE_KEY="${privateKey().lines.join('\\n')}"`, privateKey().body],
])('learns %s', (_, text, values) => expect(secretValuesIn(text)).toEqual(values));

it.each([
  'DEBUG=true',
  'PORT=3000',
  'HOST=localhost',
  'NODE_ENV=development',
  'DB_PASSWORD=',
  'DB_PASSWORD=postgres',
  'API_KEY=your-api-key-here',
  'API_KEY=${OTHER_KEY}',
  'TOKEN_TTL=3600',
  'PASSWORD_RESET_ROUTE=/account/reset-password',
  'SECRET_BACKEND=secretsmanager',
  'AWS_REGION=ap-southeast-2',
  'LLM=gpt-4o-mini-2024-07-18',
  'API_URL=http://localhost:8080/v1',
  'PRIVATE_KEY=./certs/dev.pem',
])('learns nothing from %s', (text) => expect(secretValuesIn(text)).toEqual([]));

it('learns a password whatever lines stand before it', () => {
  const line = fc.string().map((text) => text.replace(/["'`]/g, ''));
  fc.assert(
    fc.property(fc.array(line), (lines) => {
      expect(secretValuesIn([...lines, `DB_PASSWORD=${PASSWORD}`].join('\n'))).toContain(PASSWORD);
    }),
    { seed: 1 },
  );
});
