/**
 * What a name says about its value. People choose a `password`, so it may be short and plain; machines make a `key`;
 * a `hint` (`token` in a lexer, `CACHE_KEY`) counts only beside a value that looks random.
 */
export type Secrecy = 'password' | 'key' | 'hint';

const SUFFIX =
  /^(?:\d+|base|b64|base64|hex|value|str|string|plain|raw|prod|production|live|dev|staging|test|old|new|v)$/;
const PASSWORD = /(?:pass(?:word|wd|phrase|code)|^(?:db|pg|ssh|store|key|require)pass)$/;
const KEY = /(?:secret|credentials?|(?:api|access|secret|private|auth|app|license)key|(?:api|access|auth)token)$/;
const KEY_OWNER =
  /^(?:api|access|secret|private|priv|auth|encryption|signing|master|licen[sc]e|account|app|client|subscription|hmac|jwt|aes|ssh|deploy|service|admin)$/;
const TOKEN_OWNER =
  /^(?:api|access|auth|bearer|refresh|session|private|secret|oauth|bot|personal|github|gitlab|npm|slack)$/;
const NOT_A_PASSWORD_OWNER =
  /^(?:first|second|last|next|single|multi|render|should|must|tests?|all|did|to|by|low|high)$/;
const NOT_SECRET_OWNER = /^(?:public|pub|publishable|site|primary|foreign|partition|sort|cache|idempotency|page|gpg)$/;

function wordsOf(name: string): string[] {
  const words = name.match(/[A-Z]+(?![a-z])|[A-Z]?[a-z]+|\d+/g)?.map((word) => word.toLowerCase()) ?? [];
  while (SUFFIX.test(words.at(-1) ?? '')) words.pop();
  return words;
}

export const isVariableName = (name: string): boolean => /^[A-Z][A-Z\d_]*$/.test(name);

/** The last word decides: `db_password` holds a secret, `password_file` does not. */
export function secrecyOf(name: string): Secrecy | undefined {
  const words = wordsOf(name);
  const [last = '', owner = ''] = words.reverse();
  if (owner === 'hashed') return undefined;
  if (PASSWORD.test(last)) return 'password';
  if (KEY.test(last)) return 'key';
  if (NOT_SECRET_OWNER.test(owner)) return undefined;
  switch (last) {
    case 'pass':
    case 'pwd':
    case 'pw':
      // Alone and in capitals, these are a test's result and the working folder.
      return name === 'PASS' || name === 'PWD' || NOT_A_PASSWORD_OWNER.test(owner) ? undefined : 'password';
    case 'key':
      if (KEY_OWNER.test(owner)) return 'key';
      return owner.length > 1 ? 'hint' : undefined;
    case 'token':
      return TOKEN_OWNER.test(owner) || isVariableName(name) ? 'key' : 'hint';
    case 'auth':
    case 'salt':
      return 'hint';
    default:
      return undefined;
  }
}
