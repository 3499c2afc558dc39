import {
  defaultFont,
  emojiFont,
  fallbackFonts,
  japaneseFont,
  koreanFont,
  subsetsOf,
  type BundledFont,
} from '../assets/fonts.ts'
import { clustersOf, fixedSpaces, paragraphsOf } from './clusters.ts'
import { openFace, type Face } from './face.ts'

/** A font of the user's, or a bundled one. */
export type FontChoice = Face | BundledFont

/** Undefined for a character that no font has. */
export type FaceOf = (cluster: string) => Face | undefined

interface Subset {
  file: string
  ranges: [first: number, last: number][]
}

/** Something that must be loaded before a choice can be made. */
type Need = () => Promise<void>

function parseRanges(text: string): Subset['ranges'] {
  return text.split(',').map((range) => {
    const [first = 0, last = first] = (range.match(/[\da-f]+/gi) ?? []).map((digits) => parseInt(digits, 16))
    return [first, last]
  })
}

function parseIndex(font: BundledFont, ascii: Uint8Array): Subset[] {
  const json = Array.from(ascii, (byte) => String.fromCharCode(byte)).join('')
  const subsets = subsetsOf(font, JSON.parse(json) as Record<string, string>)
  return subsets.map(([file, ranges]) => ({ file, ranges: parseRanges(ranges) }))
}

/** A space is always among them: its face has the measures that place the lines. */
function distinctClusters(text: string): string[] {
  return [...new Set([' ', ...paragraphsOf(text).flatMap(clustersOf)])].filter(
    (cluster) => !fixedSpaces.has(cluster),
  )
}

/** Chinese, Japanese and Korean draw the same ideographs differently, so the rest of the text decides. */
function ideographFont(text: string): BundledFont | undefined {
  return [japaneseFont, koreanFont].find((font) => font.fallbackFor?.test(text))
}

function candidates(cluster: string, font: FontChoice, ideographs: BundledFont | undefined): FontChoice[] {
  const likely = fallbackFonts.filter(({ fallbackFor }) => fallbackFor?.test(cluster))
  if (ideographs && /\p{scx=Han}/u.test(cluster)) likely.unshift(ideographs)
  return [...(likely.includes(emojiFont) ? [emojiFont] : []), font, defaultFont, ...likely, ...fallbackFonts]
}

/** Picks a face for each character, and loads only those files of the bundled fonts that are needed. */
export class FontLibrary {
  readonly #read: (font: BundledFont, file: string) => Promise<Uint8Array>
  readonly #subsets = new Map<string, Subset[]>()
  readonly #faces = new Map<string, Face>()
  readonly #loading = new Map<string, Promise<void>>()

  constructor(read: (font: BundledFont, file: string) => Promise<Uint8Array>) {
    this.#read = read
  }

  #need(font: BundledFont, file: string, keep: (bytes: Uint8Array) => void): Need {
    const key = `${font.id}/${file}`
    return () => {
      const loading =
        this.#loading.get(key) ??
        this.#read(font, file)
          .then(keep)
          .finally(() => this.#loading.delete(key))
      this.#loading.set(key, loading)
      return loading
    }
  }

  #findIn(font: BundledFont, cluster: string): Face | Need | undefined {
    const subsets: Subset[] | undefined = font.file.includes('*')
      ? this.#subsets.get(font.id)
      : [{ file: font.file, ranges: [[0, Infinity]] }]
    if (!subsets)
      return this.#need(font, 'unicode.json', (bytes) => {
        this.#subsets.set(font.id, parseIndex(font, bytes))
      })
    const codePoint = cluster.codePointAt(0) ?? 0
    for (const { file, ranges } of subsets) {
      if (!ranges.some(([first, last]) => codePoint >= first && codePoint <= last)) continue
      const face = this.#faces.get(file)
      if (!face) return this.#need(font, file, (bytes) => this.#faces.set(file, openFace(bytes, font.family)))
      if (face.covers(cluster)) return face
    }
    return undefined
  }

  #find(cluster: string, font: FontChoice, ideographs: BundledFont | undefined): Face | Need | undefined {
    for (const candidate of candidates(cluster, font, ideographs)) {
      if (candidate === emojiFont && !/\p{Emoji}/u.test(cluster)) continue
      const found =
        'covers' in candidate ? candidate.covers(cluster) && candidate : this.#findIn(candidate, cluster)
      if (found) return found
    }
    return undefined
  }

  /** Loads what `text` needs. Gives the faces that it uses and the characters that none has. */
  async load(text: string, font: FontChoice): Promise<{ faces: Face[]; missing: string[] }> {
    const ideographs = ideographFont(text)
    const clusters = distinctClusters(text)
    for (;;) {
      const found = clusters.map((cluster) => this.#find(cluster, font, ideographs))
      const needs = found.filter((item) => typeof item === 'function')
      if (!needs.length)
        return {
          faces: [...new Set(found.filter((item) => typeof item === 'object'))],
          missing: clusters.filter((_, index) => !found[index]),
        }
      await Promise.all(needs.map((need) => need()))
    }
  }

  /** Undefined until `load` has finished for this text. */
  facesFor(text: string, font: FontChoice): FaceOf | undefined {
    const ideographs = ideographFont(text)
    const faces = new Map<string, Face | undefined>()
    for (const cluster of distinctClusters(text)) {
      const found = this.#find(cluster, font, ideographs)
      if (typeof found === 'function') return undefined
      faces.set(cluster, found)
    }
    return (cluster) => faces.get(cluster)
  }
}

export function missingGlyphsMessage(missing: readonly string[]): string {
  const shown = 8
  const names = missing.slice(0, shown).map((cluster) => {
    const codes = [...cluster].map((part) => part.codePointAt(0)?.toString(16).toUpperCase().padStart(4, '0'))
    return `"${cluster}" (U+${codes.join(' U+')})`
  })
  const more = missing.length > shown ? ` and ${missing.length - shown} more` : ''
  return `No font has ${names.join(', ')}${more}, so boxes are drawn instead. Choose a font that has them.`
}
