const VERSION_CONTROL = /^\.(git|hg|svn|jj|bzr)$/i;
const KEY_FOLDER = /^\.(ssh|gnupg|aws)$/i;
const GENERATED_FOLDER =
  /^(node_modules|bower_components|__pycache__|\.(venv|tox|nox|eggs|yarn|pnpm-store|gradle|terraform|idea|vs|next|nuxt|svelte-kit|turbo|dart_tool|ipynb_checkpoints|vscode-test|(\w+[_-])?cache))$/;

const ENV_FILE =
  /^\.env(rc)?($|[.\-_~ \d(])|\.env(\.(local|prod\w*|dev\w*|staging|test))?$|^env\.(local|prod(uction)?|dev(elopment)?|staging)$|^\.(flaskenv|dev\.vars)$/i;
const TEMPLATE = /[.\-_](example|sample|template|tmpl|dist|defaults|schema)s?($|\.)|^(example|sample|template)\./i;
const PRIVATE_KEY =
  /^id_(rsa|dsa|ecdsa|ed25519)(?!.*\.(pub|py|[jt]s|go|rs|rb|java|[ch])$)|\.(pem|key|ppk|p8|p12|pfx|jks|keystore|kdbx)$/i;
/** What editors, file managers and people add to the name of a copy. */
const COPY_MARKS = /^#|(#|~|\.(bak|backup|old|orig|save|\d{1,8})| (- )?copy( \d{1,3})?| \(\d{1,3}\)){1,3}$/gi;
const CREDENTIALS = /^([._]netrc|\.pgpass|\.git-credentials|\.htpasswd|\.pypirc)$/i;

const isOrCopies = (kind: RegExp, name: string): boolean => kind.test(name) || kind.test(name.replace(COPY_MARKS, ''));

export const isEnvFile = (name: string): boolean =>
  isOrCopies(ENV_FILE, name) && !TEMPLATE.test(name.replace(COPY_MARKS, ''));

/** Why an entry of this name is never shown unless an ignore file reopens it by name. */
export function whyClosedByDefault(name: string, isFolder: boolean): string | undefined {
  if (VERSION_CONTROL.test(name)) return 'version control data';
  if (isFolder) return KEY_FOLDER.test(name) ? 'a folder of keys, closed by default' : undefined;
  if (isEnvFile(name)) return 'an env file, closed by default';
  if (isOrCopies(PRIVATE_KEY, name)) return 'a private key, closed by default';
  return isOrCopies(CREDENTIALS, name) ? 'a credentials file, closed by default' : undefined;
}

export const isGeneratedFolder = (name: string): boolean => GENERATED_FOLDER.test(name);
export const isVersionControl = (name: string): boolean => VERSION_CONTROL.test(name);
