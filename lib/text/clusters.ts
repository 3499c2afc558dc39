// Not Intl.Segmenter: its rules differ between browsers and versions of Node.
const cluster =
  /\p{RI}\p{RI}|.(?:[\p{M}\p{Emoji_Modifier}\u{e0020}-\u{e007f}]|\u200c|\u200d\p{Extended_Pictographic}?)*/gsu

/** The text between line ends, composed, with keycaps spelt in full, and without control characters. */
export function paragraphsOf(text: string): string[] {
  return text
    .normalize('NFC')
    .replace(/([\d#*])\u20e3/g, '$1\ufe0f\u20e3')
    .split(/\r\n|[\n\v\f\r\x85\u2028\u2029]/)
    .map((paragraph) => paragraph.replaceAll('\t', '    ').replace(/\p{Cc}/gu, ''))
}

/** What a reader sees as single characters. Each is drawn in one font, and never split between lines. */
export function clustersOf(paragraph: string): string[] {
  return paragraph.match(cluster) ?? []
}

/** The widths in ems of the typographic spaces, which most fonts lack. */
export const fixedSpaces: ReadonlyMap<string, number> = new Map(
  Object.entries({
    '\u2002': 1 / 2,
    '\u2003': 1,
    '\u2004': 1 / 3,
    '\u2005': 1 / 4,
    '\u2006': 1 / 6,
    '\u2007': 0.6,
    '\u2008': 1 / 4,
    '\u2009': 1 / 5,
    '\u200a': 1 / 10,
    '\u202f': 1 / 5,
    '\u205f': 2 / 9,
    '\u3000': 1,
  }),
)
