import type { Input, Span } from "./protocol";

/** The text that the parser gets. */
export function textOf({ text, crlf }: Input): string {
  return crlf ? text.replaceAll("\n", "\r\n") : text;
}

/** Leads from the byte offsets of the parser's text to the offsets of the editor's. */
export class Offsets {
  readonly #units: Int32Array;

  constructor({ text, crlf }: Input) {
    const units = new Int32Array(3 * text.length + 1);
    let [byte, unit] = [0, 0];
    for (const character of text) {
      const bytes = crlf && character === "\n" ? 2 : utf8Length(character);
      for (const end = byte + bytes; byte < end; byte++) units[byte] = unit;
      unit += character.length;
    }
    units[byte] = unit;
    this.#units = units.subarray(0, byte + 1);
  }

  at(byte: number): number {
    return this.#units[Math.min(byte, this.#units.length - 1)] ?? 0;
  }

  of({ start, end }: Span): Span {
    return { start: this.at(start), end: this.at(end) };
  }
}

/** A lone surrogate becomes U+FFFD, which is as long. */
function utf8Length(character: string): number {
  return character.length === 2 ? 4 : character < "\x80" ? 1 : character < "\u0800" ? 2 : 3;
}
