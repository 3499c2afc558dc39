import bidiFactory from 'bidi-js'
import { LineBreaker } from 'linebreak'
import { clustersOf, fixedSpaces } from './clusters.ts'
import type { Face, ShapedText } from './face.ts'
import type { FaceOf } from './library.ts'
import { missingAdvance, missingOutline } from './outline.ts'

/** Text that is shaped as one: a cluster at first, and then neighbours that are alike. */
interface Run {
  text: string
  face: Face | undefined
  /** Of the Unicode bidirectional algorithm: odd ones run right to left. */
  level: number
  script: string
}

/** What lies between two places where a line may break. Widths are in ems. */
interface Word {
  clusters: Run[]
  width: number
  /** With the spaces that follow it. */
  advance: number
}

export interface Paragraph {
  words: Word[]
  weight: number
}

export interface Line extends ShapedText {
  text: string
}

const bidi = (bidiFactory as unknown as typeof bidiFactory.default)()
const invisible = /^\p{Default_Ignorable_Code_Point}+$/u
const standIns: Record<string, string> = { L: 'aa', R: '\u05d0\u05d0', AL: '\u0627\u0627', EN: '00' }
const softHyphen = '\u00ad'

/** Tells apart the scripts that have shaping rules of their own. Undefined goes with any. */
function scriptOf(cluster: string): string | undefined {
  if (!/^\p{L}/u.test(cluster)) return undefined
  const codePoint = cluster.codePointAt(0) ?? 0
  // From Devanagari to Lao, each script has one block of 128.
  if (codePoint >= 0x900 && codePoint < 0xf00) return String(codePoint >> 7)
  return /^\p{scx=Arabic}/u.test(cluster) ? 'arabic' : /^\p{sc=Hebrew}/u.test(cluster) ? 'hebrew' : 'other'
}

function joined(clusters: readonly Run[]): Run[] {
  const runs: Run[] = []
  for (const cluster of clusters) {
    if (invisible.test(cluster.text)) continue
    const { face, level, script } = cluster
    const text = (level % 2 && bidi.getMirroredCharacter(cluster.text)) || cluster.text
    const last = runs.at(-1)
    if (face && last?.face === face && last.level === level && last.script === script) last.text += text
    else runs.push({ ...cluster, text })
  }
  return runs
}

/** From left to right: each stretch at a level or above is reversed, the highest level first. */
function inVisualOrder(runs: Run[], level = 0): Run[] {
  const groups: Run[][] = []
  for (const run of runs) {
    const last = groups.at(-1)
    if (run.level > level && last?.[0] && last[0].level > level) last.push(run)
    else groups.push([run])
  }
  if (level % 2) groups.reverse()
  return groups.flatMap((group) => (group[0]?.level === level ? group : inVisualOrder(group, level + 1)))
}

function withoutFace(cluster: string): ShapedText {
  const width = fixedSpaces.get(cluster)
  return width
    ? { glyphs: [], width }
    : { glyphs: [{ outlines: [missingOutline], x: 0, y: 0 }], width: missingAdvance }
}

function shape(clusters: readonly Run[], weight: number): ShapedText {
  const shaped: ShapedText = { glyphs: [], width: 0 }
  for (const { face, text, level } of inVisualOrder(joined(clusters))) {
    const { glyphs, width } = face?.shape(text, weight, level % 2 === 1) ?? withoutFace(text)
    for (const glyph of glyphs) shaped.glyphs.push({ ...glyph, x: shaped.width + glyph.x })
    shaped.width += width
  }
  return shaped
}

function trimmed(clusters: Run[]): Run[] {
  return clusters.slice(0, clusters.findLastIndex(({ text }) => !/^[ \u3000]$/.test(text)) + 1)
}

function measure(clusters: Run[], weight: number): Word {
  const visible = trimmed(clusters)
  const { width } = shape(visible, weight)
  return { clusters, width, advance: width + shape(clusters.slice(visible.length), weight).width }
}

export function measureParagraph(text: string, weight: number, faceOf: FaceOf): Paragraph {
  // The library reads UTF-16 units, so a character beyond them is given as one of its class, twice.
  const classes = text.replace(
    /[\u{10000}-\u{10ffff}]/gu,
    (wide) => standIns[bidi.getBidiCharTypeName(wide)] ?? '**',
  )
  const { levels } = bidi.getEmbeddingLevels(classes)
  const breaks = new Set(Array.from(new LineBreaker(text), ({ position }) => position))
  const words: Word[] = []
  let clusters: Run[] = []
  let script = 'other'
  let position = 0
  for (const cluster of clustersOf(text)) {
    script = scriptOf(cluster) ?? script
    clusters.push({ text: cluster, face: faceOf(cluster), level: levels[position] ?? 0, script })
    position += cluster.length
    if (position < text.length && (!breaks.has(position) || cluster === softHyphen)) continue
    words.push(measure(clusters, weight))
    clusters = []
  }
  return { words, weight }
}

/** Fills lines of at most `width` ems. A word that is wider than that is broken between characters. */
export function breakLines({ words, weight }: Paragraph, width: number): Line[] {
  const lines: Run[][] = [[]]
  let used = 0
  const place = (word: Word, startsLine = false): void => {
    if (used > 0 && (startsLine || (word.width > 0 && used + word.width > width))) {
      lines.push([])
      used = 0
    }
    lines.at(-1)?.push(...word.clusters)
    used += word.advance
  }
  for (const word of words) {
    if (word.width <= width) place(word)
    else word.clusters.forEach((cluster, index) => place(measure([cluster], weight), index === 0))
  }
  return lines
    .map(trimmed)
    .map((clusters) => ({ ...shape(clusters, weight), text: clusters.map(({ text }) => text).join('') }))
}
