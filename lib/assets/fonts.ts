/** A font that ships with the project, copied at build from its npm package. */
export interface BundledFont {
  /** Its media id, which means the same font in every editor and on every server. */
  id: string
  family: string
  package: string
  /** `*` stands for each subset in the package's `unicode.json`. */
  file: string
  /** Set on a font that only stands in for others: the characters for which it is tried first. */
  fallbackFor?: RegExp
}

function fontsource(family: string, kind: 'variable' | 'static', fallbackFor?: RegExp): BundledFont {
  const name = family.toLowerCase().replaceAll(' ', '-')
  return {
    id: `font-${name}`,
    family,
    package: `@fontsource${kind === 'variable' ? '-variable' : ''}/${name}`,
    file: `files/${name}-*-${kind === 'variable' ? 'wght' : 400}-normal.woff2`,
    fallbackFor,
  }
}

export const defaultFont = fontsource('Inter', 'variable')

export const offeredFonts: readonly BundledFont[] = [
  defaultFont,
  fontsource('Anton', 'static'),
  fontsource('Oswald', 'variable'),
  fontsource('Playfair Display', 'variable'),
  fontsource('Pacifico', 'static'),
  fontsource('Caveat', 'variable'),
  fontsource('JetBrains Mono', 'variable'),
]

export const emojiFont: BundledFont = {
  id: 'font-twemoji',
  family: 'Twemoji',
  package: 'twemoji-colr-font',
  file: 'twemoji.woff2',
  fallbackFor: /\p{Emoji_Presentation}(?!\ufe0e)|\p{Emoji}[\ufe0f\u20e3\p{Emoji_Modifier}\u200d]/u,
}

export const japaneseFont = fontsource('Noto Sans JP', 'variable', /[\p{sc=Hiragana}\p{sc=Katakana}]/u)
export const koreanFont = fontsource('Noto Sans KR', 'variable', /\p{sc=Hangul}/u)

/** In the order in which they are tried. The Arabic package also has mathematical signs and symbols. */
export const fallbackFonts: readonly BundledFont[] = [
  fontsource('Noto Sans Arabic', 'variable', /\p{scx=Arabic}/u),
  fontsource('Noto Sans SC', 'variable', /[\p{scx=Han}\uff00-\uffef]/u),
  japaneseFont,
  koreanFont,
  fontsource('Noto Sans Hebrew', 'variable', /\p{scx=Hebrew}/u),
  fontsource('Noto Sans Thai', 'variable', /\p{scx=Thai}/u),
  fontsource('Noto Sans Devanagari', 'variable', /\p{scx=Devanagari}/u),
  emojiFont,
]

/** The font that a container's `font` names, if it is a bundled one. */
export function bundledFont(id: string | undefined): BundledFont | undefined {
  return id === undefined ? defaultFont : offeredFonts.find((font) => font.id === id)
}

export function subsetFile(font: BundledFont, subset: string): string {
  return font.file.replace('*', subset.replace(/[[\]]/g, ''))
}

/** The files of a font with the Unicode ranges of each, from its `unicode.json`, the most used first. */
export function subsetsOf(
  font: BundledFont,
  index: Record<string, string>,
): [file: string, ranges: string][] {
  return Object.entries(index)
    .filter(([subset]) => !font.fallbackFor || !/^(latin|cyrillic|greek|vietnamese)/.test(subset))
    .map(([subset, ranges]): [string, string] => [subsetFile(font, subset), ranges])
    .reverse()
}

/** What a file of a font's package is called in a build's `client/fonts`, which has no folders. */
export function builtName(font: BundledFont, file: string): string {
  return file.endsWith('.woff2') ? file.replace('files/', '') : `${font.id}-${file}`
}
