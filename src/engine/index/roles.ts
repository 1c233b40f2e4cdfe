import { extensionOf, isProse, nameOf } from '../workspace/file-kinds';
import { languageOf } from './languages';

/** What a file is for. Ranking prefers `source` unless the question asks for another kind. */
export type FileRole = 'source' | 'test' | 'example' | 'docs' | 'data' | 'generated';

const TEST_FOLDER = /(^|[/._-])(tests?|specs?|__tests__|__mocks__|e2e|testdata|fixtures?|unittests?)\/|^testing\//i;
const TEST_NAME =
  /^(test[_-]|conftest\.|unittest_|tests?\.)|[._-](tests?|spec|test-d)\.\w+$|[a-z0-9](Tests?|Spec|IT)\.\w+$/;
const EXAMPLE_FOLDER =
  /(^|\/)(examples?|samples?|demos?|bench(es|marks?)?|docs?(_src)?|www|website|tutorials?|playground)\//i;
/** In Java and its kin, `com/example/` is a package name. */
const PACKAGE_FOLDERS = /(?<=(^|\/)(java|kotlin|scala)\/).*/;
const COPIED = /(^|\/)(vendor(ed)?|_vendor|third[_-]?party|dist|generated)\/|[._](pb2?|generated|designer|g)\.\w+$/i;
const DATA = /^(json[lc5]?|ya?ml|toml|ini|cfg|xml|csv|tsv|po|pot|snap|log|properties|out|dat|plist|resx)$/;

export function roleOf(path: string, generated: boolean): FileRole {
  if (generated || COPIED.test(path)) return 'generated';
  if (TEST_FOLDER.test(path) || TEST_NAME.test(nameOf(path))) return 'test';
  if (isProse(path)) return 'docs';
  if (EXAMPLE_FOLDER.test(path.replace(PACKAGE_FOLDERS, ''))) return 'example';
  const extension = extensionOf(path);
  return DATA.test(extension) || ((!extension || nameOf(path).startsWith('.')) && !languageOf(path))
    ? 'data'
    : 'source';
}
