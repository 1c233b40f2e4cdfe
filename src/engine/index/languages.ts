import { extensionOf } from '../workspace/file-kinds';
import type { DefinitionKind } from './types';

/** `block` is a function without a name of its own: its locals are not definitions, and it may be a test. */
export type NodeRole = Exclude<DefinitionKind, 'test' | 'section'> | 'block';

export interface Language {
  grammar: string;
  /** By syntax node type. */
  roles: Map<string, NodeRole>;
}

type NodeTypes = Partial<Record<NodeRole, string>>;

const JAVASCRIPT: NodeTypes = {
  function: 'function_declaration generator_function_declaration method_definition',
  type: 'class_declaration',
  value: 'variable_declarator field_definition pair assignment_expression',
  block: 'arrow_function function_expression',
};
const TYPESCRIPT: NodeTypes = {
  ...JAVASCRIPT,
  type: 'class_declaration abstract_class_declaration interface_declaration enum_declaration type_alias_declaration',
  module: 'internal_module module',
  value: `variable_declarator public_field_definition pair assignment_expression function_signature method_signature
    abstract_method_signature property_signature`,
};
const C: NodeTypes = {
  function: 'function_definition',
  type: 'struct_specifier union_specifier enum_specifier type_definition',
  value: 'preproc_def preproc_function_def declaration enumerator',
};

const TABLE: [grammar: string, extensions: string, types: NodeTypes][] = [
  ['javascript', 'js jsx mjs cjs', JAVASCRIPT],
  ['typescript', 'ts mts cts', TYPESCRIPT],
  ['tsx', 'tsx', TYPESCRIPT],
  ['python', 'py pyi pyw ipynb', { function: 'function_definition', type: 'class_definition', value: 'assignment' }],
  [
    'go',
    'go',
    {
      function: 'function_declaration method_declaration',
      type: 'type_spec type_alias',
      value: 'const_spec var_spec method_elem',
    },
  ],
  [
    'rust',
    'rs',
    {
      function: 'function_item macro_definition',
      type: 'struct_item enum_item union_item trait_item type_item impl_item',
      module: 'mod_item',
      value: 'const_item static_item function_signature_item enum_variant',
    },
  ],
  [
    'java',
    'java',
    {
      function: 'method_declaration constructor_declaration',
      type: 'class_declaration interface_declaration enum_declaration record_declaration annotation_type_declaration',
      value: 'variable_declarator enum_constant',
    },
  ],
  ['c', 'c', C],
  [
    'cpp',
    'h cc cpp cxx hpp hh hxx inl ipp cu',
    { ...C, type: `${C.type ?? ''} class_specifier alias_declaration`, module: 'namespace_definition' },
  ],
  [
    'c-sharp',
    'cs',
    {
      function: 'method_declaration constructor_declaration local_function_statement',
      type: 'class_declaration interface_declaration struct_declaration enum_declaration record_declaration delegate_declaration',
      module: 'namespace_declaration',
      value: 'property_declaration variable_declarator enum_member_declaration',
    },
  ],
  [
    'ruby',
    'rb rake gemspec ru',
    { function: 'method singleton_method', type: 'class', module: 'module', value: 'assignment', block: 'do_block' },
  ],
  [
    'php',
    'php phtml',
    {
      function: 'function_definition method_declaration',
      type: 'class_declaration interface_declaration trait_declaration enum_declaration',
      value: 'const_element property_element enum_case',
      block: 'anonymous_function',
    },
  ],
  ['bash', 'sh bash zsh bats', { function: 'function_definition' }],
  [
    'swift',
    'swift',
    {
      function: 'function_declaration init_declaration',
      type: 'class_declaration protocol_declaration',
      value: 'property_declaration',
    },
  ],
];

const BY_EXTENSION = new Map(
  TABLE.flatMap(([grammar, extensions, types]) => {
    const roles = new Map(
      Object.entries(types).flatMap(([role, names]) =>
        names.split(/\s+/).map((name) => [name, role as NodeRole] as const),
      ),
    );
    return extensions.split(' ').map((extension): [string, Language] => [extension, { grammar, roles }]);
  }),
);

const BY_INTERPRETER: Record<string, string> = { python: 'py', node: 'js', ruby: 'rb', php: 'php', sh: 'sh' };

/** By extension or, for a script, by its `#!` line. */
export function languageOf(path: string, text = ''): Language | undefined {
  const interpreter = /^#!.{0,80}?(python|node|ruby|php|sh)[\d.]*\b/.exec(text)?.[1] ?? '';
  return BY_EXTENSION.get(extensionOf(path)) ?? BY_EXTENSION.get(BY_INTERPRETER[interpreter] ?? '');
}
