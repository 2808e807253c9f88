/** Control characters other than the tab, and the marks that reverse the direction of text. */
const STEERING = /[^\P{Cc}\t]|\p{Bidi_Control}/gu;

/** One line of text from a model or a file, made unable to steer the terminal. */
export function printable(line: string): string {
  return line.replace(STEERING, '\uFFFD');
}

/** JSON that is safe for a terminal too: by itself it escapes only the first 32 control characters. */
export function printableJson(json: string): string {
  const escaped = (mark: string): string =>
    mark === '\n' ? mark : `\\u${mark.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return json.replace(STEERING, escaped);
}
