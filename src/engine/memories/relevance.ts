import { isFiller, termsOf, termsOfWord, wordsOf } from '../index/words';

/** Gives the cosine between the question and each text, or undefined while there is no model. */
export type Similarities = (texts: string[]) => Promise<number[] | undefined>;

export interface NoteRequest {
  query: string;
  /** Words about the current work, the most telling first. They count less than the question. */
  context?: string;
  similarities?: Similarities;
}

export interface NoteMatch<T> {
  note: T;
  score: number;
  /** Follows a subject: "shares … with the question". */
  reason: string;
}

/** Words that frame a note without saying what it is about. */
const EMPTY = new Set(
  termsOf(`always never not no don t s doesn isn must only use apply rule guideline guide convention instruction practice
  standard best follow whenever prefer remember note ensure sure need want help get make work thing way here now still
  each every one other more most before after over out up off per via instead rather without again anything something
  explain tell show know see look go going happen mean wrong keep take give let ask related involve general
  src lib ts tsx js jsx py rs md
  de del el la las los le les un una une en es est et du des que qui por para pour con com como dans se al em da um uma
  der das den und ist wie mit von zu ein eine nicht für bei wird как что это для при не на по из почему`),
);

/** Words of nearly every programming task: several of them must agree to mean anything. */
const COMMON = new Set(
  termsOf(`code file folder directory project repo repository function method class type value name line add new create
  write read change edit modify update remove fix bug error fail failure broken problem issue run call return set check
  expect receive assert implement handle start end first last time data default index main app pass result number string
  true false null undefined exit command module package import user`),
);

/** Tells the topic when the user says it, but turns up in most paths and terminal output. */
const SCENERY = new Set(termsOf('test spec npm npx node build util'));

const COMMON_WEIGHT = 0.34;
/** Pairs of characters in which one is grammar rather than meaning. */
const GRAMMAR = /[\p{sc=Hiragana}的了是在吗呢这那么何我你不要和为]/u;
const GRAMMAR_WEIGHT = 0.15;
const MINOR_SHARE = 0.25;
const CONTEXT_SHARE = 0.5;
/** A question with less weight than this leaves it to the work in hand to say what it is about. */
const VAGUE = 1.5;
/** The context's start is also matched alone, so that a long diff after it cannot drown it. */
const FOCUS_LENGTH = 300;
const ENOUGH = 0.65;
/** Long texts share words by chance, in step with the geometric mean of their lengths. */
const CHANCE = 0.1;
const LONGEST_TEXT = 20_000;

/** Models differ in what they give unrelated texts, so cosines are measured from the level of these. */
const UNRELATED = ['The garden gate was painted green last spring.', 'Keep the meeting notes short and to the point.'];
const CLOSE_IN_MEANING = 0.29;
/** Notes are embedded while the question waits. Those past this many are matched by words alone. */
const MOST_EMBEDDED = 200;

function weightOf(term: string): number {
  if (EMPTY.has(term)) return 0;
  if (GRAMMAR.test(term)) return GRAMMAR_WEIGHT;
  return COMMON.has(term) || /^(\d+|[a-z])$/.test(term) ? COMMON_WEIGHT : 1;
}

/** What a short text is about: its terms, each with its weight and the word that it came from. */
export class Topic {
  readonly terms = new Map<string, { word: string; weight: number }>();
  /** The sum of the weights. */
  size = 0;

  constructor(
    readonly text: string,
    extraWords = '',
  ) {
    for (const word of new Set(wordsOf(`${text.slice(0, LONGEST_TEXT)} ${extraWords}`))) {
      for (const stem of isFiller(word) ? [] : termsOfWord(word)) {
        // The stemmer knows English only; for these scripts a word's start is a fair stem.
        const term = /^[\p{sc=Cyrillic}\p{sc=Greek}]/u.test(stem) ? stem.slice(0, 5) : stem;
        const weight = weightOf(stem);
        if (weight === 0 || this.terms.has(term)) continue;
        this.terms.set(term, { word: /^\p{Lo}/u.test(term) ? term : word, weight });
        this.size += weight;
      }
    }
  }

  playDown(isMinor: (term: string, weight: number) => boolean): void {
    for (const [term, entry] of this.terms) {
      if (!isMinor(term, entry.weight)) continue;
      this.size -= entry.weight * (1 - MINOR_SHARE);
      entry.weight *= MINOR_SHARE;
    }
  }
}

/** The notes (memories, descriptions of rules) that bear on a request, best first. */
export async function matchNotes<T extends { topic: Topic }>(
  notes: readonly T[],
  { query, context = '', similarities }: NoteRequest,
): Promise<NoteMatch<T>[]> {
  if (notes.length === 0) return [];
  const question = new Topic(query);
  // In "why is this test failing?" the word "test" points at the work in hand, and is not the topic.
  if (context && question.terms.has('fail')) question.playDown((term) => SCENERY.has(term));
  const [work, focus] = [workTopic(context), workTopic(context.slice(0, FOCUS_LENGTH))];
  const isAboutWork =
    question.size < VAGUE || [...question.terms.keys()].some((term) => focus.terms.get(term)?.weight === 1);
  const workShare = isAboutWork ? 1 : CONTEXT_SHARE;
  for (const term of question.terms.keys()) for (const { terms } of [work, focus]) terms.delete(term);
  const topics = notes.map(({ topic }) => topic);
  const closeness = question.size >= ENOUGH ? await closenessOf(topics.slice(0, MOST_EMBEDDED), similarities) : [];

  const matchesBy = (rarityOf: Rarity) =>
    notes.flatMap((note, i) => {
      const asked = overlap(note.topic, question, rarityOf);
      const [inWork, inFocus] = [overlap(note.topic, work, rarityOf), overlap(note.topic, focus, rarityOf)];
      const near = inFocus.strength > inWork.strength ? inFocus : inWork;
      const meaning = Math.max(0, closeness[i] ?? 0) / CLOSE_IN_MEANING;
      if (asked.strength + near.strength * workShare < 1 && meaning < 1) return [];
      const reasons = [
        asked.words && `shares ${asked.words} with the question`,
        meaning >= 1 && 'is close in meaning to the question',
        near.words && `shares ${near.words} with the current work`,
      ];
      const score = asked.strength + Math.min(near.strength, 2) * CONTEXT_SHARE + meaning;
      return { note, score, reason: reasons.filter(Boolean).join('; ') };
    });
  const telling = matchesBy(rarityAmong(topics));
  return (telling.length > 0 ? telling : matchesBy(() => 1)).sort((a, b) => b.score - a.score);
}

function workTopic(context: string): Topic {
  const topic = new Topic(context);
  topic.playDown((term, weight) => SCENERY.has(term) || weight < 1);
  return topic;
}

type Rarity = (term: string) => number;

/** A strength of 1 is enough. */
function overlap(note: Topic, other: Topic, rarityOf: Rarity) {
  const words = new Set<string>();
  let shared = 0;
  for (const term of note.terms.keys()) {
    const match = other.terms.get(term);
    if (!match) continue;
    shared += match.weight * rarityOf(term);
    words.add(`"${match.word}"`);
  }
  const needed = Math.max(ENOUGH, CHANCE * Math.sqrt(note.size * Math.min(other.size, 400)) - 0.5);
  return { strength: shared / needed, words: [...words].slice(0, 4).join(', ') };
}

/** A term that many of the notes share, such as the product's name, tells little about any one of them. */
function rarityAmong(topics: readonly Topic[]): Rarity {
  const known = new Map<string, number>();
  const usual = Math.max(5, topics.length / 20);
  return (term) => {
    const rarity =
      known.get(term) ?? Math.min(1, Math.sqrt(usual / topics.filter(({ terms }) => terms.has(term)).length));
    known.set(term, rarity);
    return rarity;
  };
}

async function closenessOf(topics: readonly Topic[], similarities: Similarities | undefined): Promise<number[]> {
  // Words alone still give an answer when the model fails.
  const cosines = await similarities?.([...topics.map(({ text }) => text), ...UNRELATED]).catch(() => undefined);
  if (cosines?.length !== topics.length + UNRELATED.length) return [];
  const floor = Math.max(0, Math.min(...cosines.slice(topics.length), 0.99));
  return cosines.slice(0, topics.length).map((cosine) => (cosine - floor) / (1 - floor));
}
