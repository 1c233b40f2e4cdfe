export const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));

export const numeral = (value: number): string => value.toLocaleString('en-US');

export const counted = (count: number, one: string, many = `${one}s`): string =>
  `${numeral(count)} ${count === 1 ? one : many}`;

export const facts = (...parts: (string | false | undefined)[]): string => parts.filter(Boolean).join(' · ');

/** One line for a quick pick, where `$(name)` would otherwise become an icon. */
export const plainLabel = (text: string): string =>
  text
    .trim()
    .replace(/\s+/g, ' ')
    .replace(/\$\((?=[\w~-]{1,60}\))/g, '\\$&');

/** Text for a notification, where `[words](command:…)` would otherwise become a link. */
export const plainMessage = (text: string): string => text.replaceAll('](', ']\u200b(');
