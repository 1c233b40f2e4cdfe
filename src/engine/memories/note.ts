import type { MemoryScope } from '../../protocol/memories';
import { Gist } from './duplicates';
import type { StoredMemory } from './format';
import { referencesIn, type Reference } from './references';
import { Topic } from './relevance';

/** A stored memory with what is derived from its text, each worked out when first needed. */
export class Note {
  private readonly derived: { topic?: Topic; gist?: Gist; references?: Reference[] } = {};

  constructor(
    readonly stored: StoredMemory,
    readonly scope: MemoryScope,
  ) {}

  get topic(): Topic {
    return (this.derived.topic ??= new Topic(this.stored.text));
  }

  get gist(): Gist {
    return (this.derived.gist ??= new Gist(this.stored.text));
  }

  /** None for a global memory, which may be about another project. */
  get references(): Reference[] {
    return (this.derived.references ??= this.scope === 'global' ? [] : referencesIn(this.stored.text));
  }
}
