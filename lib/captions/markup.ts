// Only the tags that captions use, so that "x < y" and "<enter>" stay text.
const tag = /<\/?(?:[biuscv]|em|strong|font|span|lang|ruby)(?:[.\s][^<>\n]*)?>|<[\d:]+\.\d+>/gi
const rubyReading = /<rt(?:[.\s][^<>\n]*)?>[^<]*(?:<\/rt>)?/gi
const substationTag = /\{\\[^{}\n]*\}|\{\/?[biu]\}/g

const entities = new Map(
  Object.entries({
    amp: '&',
    lt: '<',
    gt: '>',
    quot: '"',
    apos: "'",
    nbsp: '\u00a0',
    lrm: '\u200e',
    rlm: '\u200f',
  }),
)

function decodeEntity(whole: string, name: string): string {
  if (!name.startsWith('#')) return entities.get(name) ?? whole
  const codePoint = Number(name.replace('#', '0'))
  return codePoint > 0 && codePoint <= 0x10ffff ? String.fromCodePoint(codePoint) : whole
}

/** A cue's words without their markup, since a caption track has one style. */
export function plainText(marked: string): string {
  return marked
    .replace(/<br *\/?>/gi, '\n')
    .replace(rubyReading, '')
    .replace(tag, '')
    .replace(substationTag, '')
    .replace(/&(\w+|#\d+|#x[\da-f]+);/gi, decodeEntity)
    .split('\n')
    .map((line) => line.trim())
    .filter(Boolean)
    .join('\n')
}
