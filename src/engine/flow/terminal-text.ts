/* eslint-disable no-control-regex -- control characters are what this file removes */

/** Titles, links and shell-integration marks, then colours and other sequences that move nothing. */
const STRING_SEQUENCE = /\x1b[\]PX^_][^\x07\x1b\n]*(?:\x07|\x1b\\)?/g;
const SEQUENCE = /(?:\x1b\[|\x9b)([0-?]*)[ -/]*([@-~]?)|\x1b[ -/]*([0-~]?)/g;
const OTHER_CONTROLS = /[\0-\x07\x0b\x0c\x0e-\x1f\x7f-\x9f\uFEFF]/g;
/** Private stand-ins for the two movements that undo earlier lines. */
const [CURSOR_UP, CLEAR_SCREEN] = ['\uFDD0', '\uFDD1'];
const MAX_MOVE = 200;
const MAX_FRAMES_OF_A_LINE = 3;

function effectOf(parameter: string, command: string): string {
  const distance = Math.min(Number.parseInt(parameter) || 1, MAX_MOVE);
  switch (command) {
    case 'A':
    case 'F':
      return CURSOR_UP.repeat(distance);
    case 'C':
      return ' '.repeat(distance);
    case 'G':
      return distance === 1 ? '\r' : ' ';
    case 'H':
      return '\n';
    case 'J':
      return parameter === '2' ? CLEAR_SCREEN : '';
    default:
      return '';
  }
}

function withoutBackspaces(frame: string): string {
  if (!frame.includes('\b')) return frame;
  const kept: string[] = [];
  for (const character of frame) {
    if (character === '\b') kept.pop();
    else kept.push(character);
  }
  return kept.join('');
}

/** Frames of one progress display differ in their numbers and bars, but not in their words. */
const shapeOf = (frame: string): string => frame.replace(/\P{L}+/gu, '');

/** A message printed over a progress line hides it on the screen, but both are worth keeping. */
function lastFrames(line: string): string[] {
  if (!line.includes('\r')) return [line];
  const frames = line.split('\r').filter((frame) => frame.trim());
  const shapes = frames.map(shapeOf);
  const last = frames.filter((_, index) => shapes[index] !== shapes[index + 1]);
  return last.length > 0 ? last.slice(-MAX_FRAMES_OF_A_LINE) : [''];
}

/** Lines that end in a lone `\r` throughout are a text with old line ends, unless they repeat as progress does. */
function hasOldLineEnds(text: string): boolean {
  if (text.includes('\n') || !text.includes('\r')) return false;
  const shapes = text.split('\r').filter(Boolean).map(shapeOf);
  return shapes.filter((shape, index) => shape === shapes[index + 1]).length * 2 < shapes.length - 1;
}

function linesLeftOnScreen(text: string): string[] {
  const lines: string[] = [];
  for (const line of text.split('\n')) {
    const moves = line.split(CURSOR_UP);
    if (moves.length > 1) lines.length = Math.max(0, lines.length - (moves.length - 1));
    lines.push(...lastFrames(moves.at(-1) ?? ''));
  }
  return lines;
}

/** What a person would read in the terminal: no escape codes, and only the last state of what was redrawn. */
export function cleanTerminalText(raw: string): string {
  const flat = raw
    .replace(STRING_SEQUENCE, '')
    .replace(SEQUENCE, (_, parameter?: string, command?: string, short?: string) =>
      short === 'c' ? CLEAR_SCREEN : effectOf(parameter ?? '', command ?? ''),
    )
    .replace(OTHER_CONTROLS, '');
  // A watcher clears the screen before each run.
  const screen = flat.split(CLEAR_SCREEN).findLast((text) => text.trim()) ?? '';
  return linesLeftOnScreen(hasOldLineEnds(screen) ? screen.replaceAll('\r', '\n') : screen)
    .map((line) => withoutBackspaces(line).trimEnd())
    .join('\n')
    .replace(/\n{3,}/g, '\n\n')
    .replace(/^\n+/, '')
    .trimEnd();
}
