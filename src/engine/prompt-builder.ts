import { DEFAULT_BUDGET, type ContextRequest, type ContextResult } from '../protocol/context';
import type { RuleReport } from '../protocol/rules';
import type { EditorState } from './editor-state';
import { sanitizeActions } from './flow/sanitize';
import type { CodeIndex } from './index/code-index';
import type { Texts } from './index/texts';
import { LIMITS } from './limits';
import type { MemoryStore } from './memories/memory-store';
import type { Pins } from './pins';
import { assemble } from './prompt/assemble';
import { TokenCounter } from './prompt/tokens';
import { checkedCount, checkedQuestion } from './requests';
import { parseQuery } from './retrieval/query';
import type { Retriever } from './retrieval/retriever';
import type { RuleBook } from './rules/rule-book';
import { actionsSource } from './sources/actions';
import { memoriesSource } from './sources/memories';
import { mentionsIn } from './sources/mention-syntax';
import { MentionResolver } from './sources/mention-targets';
import { mentionsSource } from './sources/mentions';
import { openFilesSource } from './sources/open-files';
import { retrievedCodeSource } from './sources/retrieved-code';
import { RuleChooser, rulesSource, type RuleQuestion } from './sources/rules';
import { gatherAll, type Source } from './sources/source';
import { promptly } from './retrieval/meaning-signals';
import type { Vectors } from './vectors/types';
import type { Workspace } from './workspace/workspace';

const SOURCE_DEADLINE_MS = 5000;

export interface PromptParts {
  workspace: Workspace;
  index: CodeIndex;
  texts: Texts;
  vectors: Vectors;
  retriever: Retriever;
  ruleBook: RuleBook;
  memories: MemoryStore;
  pins: Pins;
  editor: EditorState;
}

export type RulesRequest = Partial<Pick<ContextRequest, 'query' | 'open'>>;

/** Puts a request to every source, and assembles what they offer. */
export class PromptBuilder {
  private readonly sources: Source[];
  private readonly chooser: RuleChooser;
  private counter: Promise<TokenCounter> | undefined;

  constructor(private readonly parts: PromptParts) {
    const { workspace, index, texts, retriever, ruleBook, memories, pins } = parts;
    const resolver = new MentionResolver(workspace, index, ruleBook);
    this.chooser = new RuleChooser(ruleBook, pins, resolver);
    this.sources = [
      rulesSource(this.chooser),
      memoriesSource(memories),
      retrievedCodeSource(parts),
      openFilesSource(texts),
      actionsSource,
      mentionsSource({ index, texts, retriever, resolver, pins }),
    ];
  }

  loadTokenizer(): Promise<TokenCounter> {
    return (this.counter ??= TokenCounter.load());
  }

  async build(request: ContextRequest, signal?: AbortSignal): Promise<Omit<ContextResult, 'ms'>> {
    const budget = checkedCount('budget', request.budget ?? DEFAULT_BUDGET, LIMITS.budget);
    const asked = this.understand({ ...request, query: checkedQuestion(request.query) }, signal);
    const counter = await this.loadTokenizer();
    const query = parseQuery(asked.question.replace(/@codebase\b/gi, ''));
    const gathered = await gatherAll(
      this.sources,
      { ...asked, query, budget, counter },
      { deadlineMs: SOURCE_DEADLINE_MS, signal },
    );
    const result = assemble(asked.question, gathered.offers, budget, counter);
    const hidden = asked.redactions > 0 ? ['A secret in the question was redacted.'] : [];
    return {
      ...result,
      dropped: [...gathered.dropped, ...result.dropped],
      warnings: [...hidden, ...gathered.warnings, ...result.warnings],
    };
  }

  async rules({ query = '', open }: RulesRequest): Promise<RuleReport[]> {
    const decisions = await this.chooser.decide(this.understand({ query: query && checkedQuestion(query), open }));
    // eslint-disable-next-line @typescript-eslint/no-unused-vars -- these fields are the prompt's business
    return decisions.map(({ text, stable, offered, redactions, ...report }) => report);
  }

  private understand(request: ContextRequest, signal?: AbortSignal): RuleQuestion & { redactions: number } {
    const { workspace, editor, vectors } = this.parts;
    const { open = [], actions = [] } = request.open || request.actions ? request : editor.current();
    const { text: question, count: redactions } = workspace.redact(request.query, 'prose');
    return {
      question,
      redactions,
      mentions: mentionsIn(question),
      open: open.map((file) => ({ ...file, path: workspace.locate(file.path)?.path ?? file.path })),
      actions: sanitizeActions(actions, workspace, workspace.roots),
      similarities: (texts) => vectors.similarities(question, texts, promptly(signal)),
    };
  }
}
