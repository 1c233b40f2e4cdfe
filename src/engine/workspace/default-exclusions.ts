const VERSION_CONTROL = /^\.(git|hg|svn|jj|bzr)$/i;
const KEY_FOLDER = /^\.(ssh|gnupg|aws)$/i;
const GENERATED_FOLDER =
  /^(node_modules|bower_components|__pycache__|\.(venv|tox|nox|eggs|yarn|pnpm-store|gradle|terraform|idea|vs|next|nuxt|svelte-kit|turbo|dart_tool|ipynb_checkpoints|vscode-test|(\w+[_-])?cache))$/;

const ENV_FILE = /^\.env(rc)?($|[.\-_~])|\.env(\.(local|prod\w*|dev\w*|staging|bak))?$|^\.(flaskenv|dev\.vars)$/i;
const TEMPLATE = /[.\-_](example|sample|template|tmpl|dist|defaults|schema)s?($|\.)|^(example|sample|template)\./i;
const PRIVATE_KEY = /^id_(rsa|dsa|ecdsa|ed25519)(?!.*\.pub$)|\.(pem|key|ppk|p8|p12|pfx|jks|keystore|kdbx)$/i;
const CREDENTIALS = /^([._]netrc|\.pgpass|\.git-credentials|\.htpasswd|\.pypirc)$/i;

export const isEnvFile = (name: string): boolean => ENV_FILE.test(name) && !TEMPLATE.test(name);

/** Why an entry of this name is never shown unless an ignore file reopens it by name. */
export function whyClosedByDefault(name: string, isFolder: boolean): string | undefined {
  if (VERSION_CONTROL.test(name)) return 'version control data';
  if (isFolder) return KEY_FOLDER.test(name) ? 'a folder of keys, closed by default' : undefined;
  if (isEnvFile(name)) return 'an env file, closed by default';
  if (PRIVATE_KEY.test(name)) return 'a private key, closed by default';
  return CREDENTIALS.test(name) ? 'a credentials file, closed by default' : undefined;
}

export const isGeneratedFolder = (name: string): boolean => GENERATED_FOLDER.test(name);
export const isVersionControl = (name: string): boolean => VERSION_CONTROL.test(name);
